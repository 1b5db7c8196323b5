!> Random relative errors. Reading them from random places in a table costs far less than drawing each.
module pfaffian_noise_table
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   implicit none
   private

   type, public :: noise_table
      real(dp), allocatable :: values(:)
      integer(int64) :: state = int(z"6A09E667F3BCC908", int64)
   end type noise_table

   integer, parameter, public :: noise_places = 1024

end module pfaffian_noise_table

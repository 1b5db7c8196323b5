!> Random relative errors. Reading them from random places in a table costs far less than drawing each.
module pfaffian_noise_table
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   implicit none
   private
   public :: jump

   type, public :: noise_table
      real(dp), allocatable :: values(:)
      integer(int64) :: state = int(z"6A09E667F3BCC908", int64)
   end type noise_table

   integer, parameter, public :: noise_places = 1024

contains

   !> A place in the table that is unrelated to the last.
   pure subroutine jump(noise, place)
      type(noise_table), intent(inout) :: noise
      integer(int64), intent(out) :: place

      noise%state = ieor(noise%state, shiftl(noise%state, 13))
      noise%state = ieor(noise%state, shiftr(noise%state, 7))
      noise%state = ieor(noise%state, shiftl(noise%state, 17))
      place = iand(noise%state, noise_places - 1_int64)
   end subroutine jump

end module pfaffian_noise_table

!> How to read a caller's square array as a skew-symmetric matrix.
module pfaffian_reading
   use, intrinsic :: iso_fortran_env, only: dp => real64
   implicit none
   private
   public :: reading, decoded

   type :: reading
      logical :: lower = .false.   ! the strict triangle of the array that is used
      logical :: negate = .true.   ! whether it holds the entries above the matrix's diagonal
      real(dp) :: rtol = -1        ! tolerance of the skewness check; none if negative
   end type reading

contains

   !> From the flat form that bindings pass: bit 0 of layout is lower, and bit 1 is negate.
   pure type(reading) function decoded(layout, rtol)
      integer, intent(in) :: layout
      real(dp), intent(in) :: rtol

      decoded = reading(btest(layout, 0), btest(layout, 1), rtol)
   end function decoded

end module pfaffian_reading

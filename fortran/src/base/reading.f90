!> How to read a caller's square array as a skew-symmetric matrix.
module pfaffian_reading
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_base, only: pf_lower, pf_negate, pf_skew_part
   implicit none
   private
   public :: decoded, without_check

   type, public :: reading
      !> The strict triangle of the array that is used, and whether it holds the entries above the matrix's diagonal.
      logical :: lower, negate
      !> Whether the other triangle is read too: for the check, or because the array stands for (a - a^T) / 2.
      logical :: reads_both
      !> The tolerance of the check for skewness; there is none if it is negative.
      real(dp) :: rtol
      !> An entry of the matrix is the sum of the array's entries below and above the diagonal, with these weights.
      real(dp) :: of_below, of_above
   end type reading

   type(reading), parameter, public :: upper_triangle = reading(.false., .true., .false., -1, 0, -1)
   type(reading), parameter, public :: lower_triangle = reading(.true., .false., .false., -1, 1, 0)

contains

   !> From the flat form that bindings pass.
   pure type(reading) function decoded(layout, rtol) result(how)
      integer, intent(in) :: layout
      real(dp), intent(in) :: rtol
      real(dp) :: orientation

      how%lower = iand(layout, pf_lower) /= 0
      how%negate = iand(layout, pf_negate) /= 0
      how%reads_both = rtol >= 0
      how%rtol = rtol
      orientation = merge(-1, 1, how%negate)
      how%of_below = merge(orientation, 0.0_dp, how%lower)
      how%of_above = orientation - how%of_below
      if (iand(layout, pf_skew_part) == 0) return
      how%reads_both = .true.
      how%of_below = orientation/2
      how%of_above = -orientation/2
   end function decoded

   !> For an array that has passed the check.
   pure type(reading) function without_check(how)
      type(reading), intent(in) :: how

      without_check = how
      without_check%rtol = -1
      without_check%reads_both = how%of_below /= 0 .and. how%of_above /= 0
   end function without_check

end module pfaffian_reading

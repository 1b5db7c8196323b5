!> How to read a caller's square array as a skew-symmetric matrix.
module pfaffian_reading
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_base, only: pf_lower, pf_negate, pf_skew_part
   implicit none
   private
   public :: reading, decoded, reads_both_triangles, triangle_weights

   type :: reading
      logical :: lower = .false.   ! the strict triangle of the array that is used
      logical :: negate = .true.   ! whether it holds the entries above the matrix's diagonal
      real(dp) :: rtol = -1        ! tolerance of the skewness check; none if negative
      logical :: skew_part = .false.   ! whether the array stands for (a - a^T) / 2; only with lower and no check
   end type reading

contains

   !> From the flat form that bindings pass.
   pure type(reading) function decoded(layout, rtol)
      integer, intent(in) :: layout
      real(dp), intent(in) :: rtol

      decoded = reading(iand(layout, pf_lower) /= 0, iand(layout, pf_negate) /= 0, rtol, iand(layout, pf_skew_part) /= 0)
   end function decoded

   pure logical function reads_both_triangles(how)
      type(reading), intent(in) :: how

      reads_both_triangles = how%rtol >= 0 .or. how%skew_part
   end function reads_both_triangles

   !> An entry of the matrix is the sum of the array's entries below and above the diagonal, with these two weights.
   pure function triangle_weights(how) result(weights)
      type(reading), intent(in) :: how
      real(dp) :: weights(2)

      weights(1) = merge(0.5_dp, merge(1.0_dp, 0.0_dp, how%lower), how%skew_part)
      weights(2) = merge(-0.5_dp, merge(0.0_dp, 1.0_dp, how%lower), how%skew_part)
      if (how%negate) weights = -weights
   end function triangle_weights

end module pfaffian_reading

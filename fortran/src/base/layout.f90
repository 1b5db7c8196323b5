!> How to read a caller's square array as a skew-symmetric matrix.
module pfaffian_layout
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_base, only: pf_lower, pf_negate, pf_skew_part
   implicit none
   private
   public :: decoded

   type, public :: array_layout
      !> The strict triangle of the array that is used, and whether it holds the entries above the matrix's diagonal.
      logical :: lower, negate
      !> Whether the other triangle is read too: for the check, or because the array stands for (a - a^T) / 2.
      logical :: reads_both
      !> As for a dense_input.
      real(dp) :: rtol, atol
      !> An entry of the matrix is the sum of the array's entries below and above the diagonal, with these weights.
      real(dp) :: of_below, of_above
   end type array_layout

   type(array_layout), parameter, public :: upper_triangle = array_layout(.false., .true., .false., -1, 0, 0, -1)
   type(array_layout), parameter, public :: lower_triangle = array_layout(.true., .false., .false., -1, 0, 1, 0)

contains

   !> code  a sum of pf_lower, pf_negate and pf_skew_part
   pure type(array_layout) function decoded(code, rtol, atol) result(layout)
      integer, intent(in) :: code
      real(dp), intent(in) :: rtol, atol
      real(dp) :: orientation

      layout%lower = iand(code, pf_lower) /= 0
      layout%negate = iand(code, pf_negate) /= 0
      layout%reads_both = rtol >= 0
      layout%rtol = rtol
      layout%atol = atol
      orientation = merge(-1, 1, layout%negate)
      layout%of_below = merge(orientation, 0.0_dp, layout%lower)
      layout%of_above = orientation - layout%of_below
      if (iand(code, pf_skew_part) == 0) return
      layout%reads_both = .true.
      layout%of_below = orientation/2
      layout%of_above = -orientation/2
   end function decoded

end module pfaffian_layout

!> Judges a value by noisy runs: eliminations that add random errors of the size of their rounding.
!>
!> Such a run scatters around the true Pfaffian. If it lands very near the value in question, then
!> either both are right or it did so by chance, and the margin makes that chance small.
module pfaffian_agreement
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_margins, only: margins => run_margins
   implicit none
   private
   public :: add_run, needs_another_run

   type, public :: agreement
      !> For runs whose own rounding errors may lean one way, the most by which those can exceed the noise.
      real(dp) :: least_margin = 1
      integer :: runs = 0
      !> The greatest relative distance of a run from the value, and the error that this vouches for.
      real(dp) :: spread = 0, error = huge(1.0_dp)
   end type agreement

contains

   !> Takes in one more run with noise, by its relative distance from the value.
   pure subroutine add_run(so_far, distance)
      type(agreement), intent(inout) :: so_far
      real(dp), intent(in) :: distance

      so_far%runs = so_far%runs + 1
      so_far%spread = max(so_far%spread, distance, epsilon(1.0_dp))
      so_far%error = min(so_far%spread*max(margins(so_far%runs), so_far%least_margin), huge(1.0_dp))
   end subroutine add_run

   !> Whether the value is not yet vouched for to this error, but one more run could help.
   pure logical function needs_another_run(so_far, target)
      type(agreement), intent(in) :: so_far
      real(dp), intent(in) :: target

      needs_another_run = so_far%error > target .and. so_far%runs < size(margins) .and. &
                          so_far%spread <= target/max(margins(size(margins)), so_far%least_margin)
   end function needs_another_run

end module pfaffian_agreement

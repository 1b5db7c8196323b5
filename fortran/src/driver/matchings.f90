!> Draws perfect matchings with as many digits as each needs.
!>
!> The chances that a draw takes must multiply to its term over the checked Pfaffian. One that fails is drawn again from the same
!> uniform numbers, so that failing favours no matching.
module pfaffian_matchings
   use, intrinsic :: iso_c_binding, only: c_loc
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_arguments, only: outcome
   use pfaffian_arithmetic, only: arithmetic, most_limbs, use_limbs
   use pfaffian_base, only: pf_success, pf_not_positive, pf_no_convergence, allocation
   use pfaffian_host, only: refinement_step, silent_work, report_step
   use pfaffian_kernels_d, only: kernels
   use pfaffian_long_matching, only: draw_record, draw_matching
   use pfaffian_long_sweep, only: exact_matrix, sweep_result, sweep
   use pfaffian_product_z, only: scaled_product, distance
   use pfaffian_refine, only: work_limit_of
   use pfaffian_threads, only: divisible_work, share_among_threads
   implicit none
   private
   public :: draw_matchings

   type, extends(divisible_work) :: matching_draws
      type(exact_matrix) :: matrix
      type(sweep_result), pointer :: swept => null()
      real(dp) :: target, log_pfaffian
      !> For each draw. The last two are those of its latest attempt.
      real(dp), pointer, contiguous :: uniforms(:, :), logs(:), errors(:), negativities(:)
      integer, pointer, contiguous :: partners(:, :)
   contains
      procedure :: run => draw_range
   end type matching_draws

contains

   !> matrix    has shifts, and wants its remainders
   !> pfaffian  its own, to a fraction of the target
   !> logs      receives those of the probabilities
   !> found     has pf_not_positive for a negative chance, and pf_no_convergence if a limit came before every draw had ended
   subroutine draw_matchings(matrix, pfaffian, target, uniforms, partners, logs, found)
      type(exact_matrix), intent(in) :: matrix
      type(scaled_product), intent(in) :: pfaffian
      real(dp), intent(in) :: target
      real(dp), intent(in), target, contiguous :: uniforms(:, :)
      integer, intent(inout), target, contiguous :: partners(:, :)
      real(dp), intent(out), target, contiguous :: logs(:)
      type(outcome), intent(out) :: found
      real(dp), allocatable, target :: errors(:), negativities(:)
      type(arithmetic), target :: numbers
      type(sweep_result), target :: swept
      real(dp) :: work, log_pfaffian
      integer :: words

      allocate (errors(size(logs)), negativities(size(logs)), source=huge(target), stat=found%status)
      found%status = allocation(found%status)
      log_pfaffian = log(abs(pfaffian%mantissa)) + pfaffian%power*log(2.0_dp)
      words = 1
      do while (found%status == pf_success)
         if (words <= 2) call kernels%use_doubles(c_loc(numbers), words)
         if (words > 2) call use_limbs(numbers, words)
         call sweep(matrix, numbers, swept, found%status)
         work = swept%multiplications*numbers%words**2
         if (found%status == pf_success .and. distance(swept%rounded, pfaffian) <= max(target, 2*pfaffian%error)) then
            call share_among_threads(matching_draws(matrix, swept, target, log_pfaffian, uniforms, logs, errors, negativities, &
                                                    partners), size(logs), 1, 10*work + 1000.0_dp*matrix%rows%n, .true., found)
         end if
         if (found%status /= pf_success) return
         if (work > silent_work) call report_step(refinement_step(matrix%rows%n, numbers%bits, maxval(errors)), found%status)
         if (all(errors <= target)) return
         words = merge(2*words, words + words/2, words <= 2)
         if (words > most_limbs .or. swept%multiplications*(words + 2.0_dp)**2 > work_limit_of(matrix%wanted%limits)) exit
      end do
      if (found%status /= pf_success) return
      found = outcome(maxval(errors), merge(pf_success, pf_no_convergence, all(errors < huge(target))))
   end subroutine draw_matchings

   !> A negative chance may be a rounding error, unless the next attempt repeats it.
   subroutine draw_range(work, first, last, found)
      class(matching_draws), intent(in) :: work
      integer, intent(in) :: first, last
      type(outcome), intent(out) :: found
      type(draw_record) :: record
      integer :: k

      do k = first, last
         if (work%errors(k) <= work%target) cycle
         call draw_matching(work%matrix, work%swept, work%uniforms(:, k), work%partners(:, k), record, found%status)
         if (record%negativity > work%target + 1000*abs(record%negativity - work%negativities(k))) found%status = pf_not_positive
         if (found%status /= pf_success) return
         work%logs(k) = record%log_term - work%log_pfaffian
         work%errors(k) = max(record%defect, record%negativity, abs(record%log_chance - work%logs(k)))
         work%negativities(k) = record%negativity
      end do
   end subroutine draw_range

end module pfaffian_matchings

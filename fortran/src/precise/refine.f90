!> Settles a Pfaffian whose first pass is in doubt, with as many digits as it takes.
module pfaffian_refine
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use pfaffian_agreement, only: agreement, distance, add_run, needs_another_run
   use pfaffian_arithmetic, only: arithmetic, most_limbs, use_doubles, use_limbs, use_residues
   use pfaffian_base, only: pf_success
   use pfaffian_host, only: refinement_step, report_step
   use pfaffian_precise_sweep, only: planned_matrix, sweep
   use pfaffian_product_z, only: scaled_product, undefined
   implicit none
   private
   public :: refine

   ! Work is counted in products of two words. No elimination is begun that would take more than
   ! most_work, which is a quarter of an hour or so. A refinement is long after long_work.
   real(dp), parameter :: most_work = 2.0e12_dp, long_work = 1.0e5_dp

   ! Up to this order two doubles cost little more than one.
   integer, parameter :: tiny_order = 32

contains

   !> target   the relative error to accept
   !> product  on entry, that of the first pass. On exit the best one, whose error is above the target
   !>          only if a limit was reached.
   subroutine refine(matrix, target, product, status)
      type(planned_matrix), intent(in) :: matrix
      real(dp), intent(in) :: target
      type(scaled_product), intent(inout) :: product
      integer, intent(out) :: status
      type(arithmetic) :: numbers
      type(scaled_product) :: latest, previous
      real(dp) :: multiplications, work
      integer :: limbs

      status = pf_success
      work = 0
      latest = undefined()
      if (matrix%n > tiny_order) then
         call use_doubles(numbers, 1)
         call confirm()
         if (is_over()) return
      end if

      call use_doubles(numbers, 2)
      call improve()
      if (product%error > target) call confirm()
      if (is_over()) return

      ! No number of digits can show that a Pfaffian is zero, but one residue shows that it is not.
      previous = latest
      call use_residues(numbers, size(matrix%values, kind=int64), matrix%values)
      call run()
      if (latest%mantissa == 0) product = scaled_product(0, 0, 0)
      if (is_over()) return
      latest = previous

      limbs = 4
      do while (multiplications*(limbs + 2.0_dp)**2 <= most_work)
         call use_limbs(numbers, limbs)
         call improve()
         if (is_over() .or. limbs == most_limbs) return
         ! A value that is nearly right needs only a witness with a few more digits.
         limbs = min(limbs + merge(1, limbs/2, product%error < 1), most_limbs)
      end do

   contains

      subroutine run()
         if (status == pf_success) call sweep(matrix, numbers, latest, multiplications, status)
         work = work + multiplications*numbers%words**2
      end subroutine run

      !> Judges the product by runs in the present arithmetic.
      subroutine confirm()
         type(agreement) :: so_far

         do while (needs_another_run(so_far, target) .and. status == pf_success)
            call run()
            call add_run(so_far, latest, product)
         end do
         product%error = so_far%error
      end subroutine confirm

      !> Replaces the product. The latest run had far more noise, so it needs no margin.
      subroutine improve()
         previous = latest
         call run()
         product = latest
         product%error = max(distance(previous, latest), tiny(target))
      end subroutine improve

      logical function is_over()
         if (status == pf_success .and. work > long_work) then
            call report_step(refinement_step(matrix%n, numbers%bits, product%error), status)
         end if
         is_over = status /= pf_success .or. product%error <= target
      end function is_over

   end subroutine refine

end module pfaffian_refine

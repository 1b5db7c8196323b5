!> Computes a Pfaffian with as many digits as it takes.
!>
!> Each run adds random errors of the size of its rounding, and so scatters around the truth. If it lands very near another
!> value, then either both are right or it did so by chance. The margins make that chance small.
module pfaffian_refine
   use, intrinsic :: iso_c_binding, only: c_loc
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use pfaffian_arguments, only: sparse_limits
   use pfaffian_arithmetic, only: arithmetic, most_limbs, most_digits, no_size, use_limbs, measure, size_of_difference, &
                                  export_digits
   use pfaffian_base, only: pf_success, pf_singular
   use pfaffian_host, only: refinement_step, silent_work, report_step
   use pfaffian_kernels_d, only: kernels
   use pfaffian_long_sweep, only: exact_matrix, sweep_result, sweep
   use pfaffian_margins, only: run_margins
   use pfaffian_product_z, only: scaled_product, distance, level_of
   use pfaffian_wanted_entries, only: largest_distance
   use pfaffian_zero_test, only: test_for_zero
   implicit none
   private
   public :: refine, evaluate_long, work_limit_of

   ! Work is counted in products of two words. A refinement begins no elimination that would take more than
   ! most_work, which is a quarter of an hour or so.
   real(dp), parameter :: most_work = 2.0e12_dp

   !> How far the work on one matrix has come.
   type :: ladder
      type(exact_matrix) :: matrix
      type(arithmetic) :: numbers
      type(sweep_result) :: best
      !> How many bits of that are right, and the same as a relative error.
      real(dp) :: right_bits = 0, error = huge(1.0_dp)
      !> The work so far, and the multiplications of the last run.
      real(dp) :: work = 0, multiplications = 0
      !> pf_singular if the Pfaffian is zero.
      integer :: status = pf_success
   end type ladder

contains

   !> For a matrix of doubles whose first pass is in doubt.
   !>
   !> target   the relative error to accept
   !> product  on entry, that of the first pass. On exit the best one, whose error is above the target
   !>          only if a limit was reached. If the matrix wants entries, it gets them, and that error is theirs too.
   !> status   pf_singular if the Pfaffian is zero
   subroutine refine(matrix, limits, target, product, status)
      type(exact_matrix), intent(in) :: matrix
      type(sparse_limits), intent(in) :: limits
      real(dp), intent(in) :: target
      type(scaled_product), intent(inout) :: product
      integer, intent(out) :: status
      type(ladder) :: state

      state%matrix = matrix
      call try_two_doubles(state, target, product)
      if (state%status == pf_success .and. state%error > target) then
         call climb(state, 4, 1.0_dp - exponent(target), work_limit_of(limits))
      end if
      status = state%status
      if (status /= pf_success) return
      ! The first pass stays if two doubles lacked the range, and the limit came before any longer run.
      if (.not. abs(state%best%rounded%mantissa) <= huge(target)) return
      if (product%error < min(state%error, 1.0_dp) .and. .not. associated(matrix%wanted)) return
      if (associated(matrix%wanted)) call move_alloc(state%best%entries, matrix%wanted%found)
      product = state%best%rounded
      product%error = state%error
   end subroutine refine

   pure real(dp) function work_limit_of(limits)
      type(sparse_limits), intent(in) :: limits

      work_limit_of = merge(most_work, limits%work, limits%work < 0)
   end function work_limit_of

   !> The first run stands if it agrees closely with the first pass, or else with up to three further runs.
   subroutine try_two_doubles(state, target, first_pass)
      type(ladder), intent(inout), target :: state
      real(dp), intent(in) :: target
      type(scaled_product), intent(in) :: first_pass
      ! A value that shrinks so much with the rounding errors may well be nothing else.
      real(dp), parameter :: suspicious = 2.0_dp**30
      type(sweep_result) :: latest
      real(dp) :: margins(size(run_margins)), spread
      integer :: runs

      call kernels%use_doubles(c_loc(state%numbers), 2)
      call run(state, state%best)
      ! Errors that lean one way outgrow the noise by the root of their number, and each is a small part of the noise.
      margins = max(run_margins, sqrt(state%multiplications)/16)
      spread = max(distance(first_pass, state%best%rounded), epsilon(spread))
      if (spread < 1 .and. .not. associated(state%matrix%wanted)) state%error = margins(1)*spread
      if (spread > suspicious .and. state%status == pf_success) call test_for_zero(state%matrix, state%status)
      spread = epsilon(spread)
      do runs = 1, size(margins)
         if (state%error <= target .or. state%status /= pf_success) exit
         if (runs > 1 .and. spread > target/minval(margins)) exit
         call run(state, latest)
         spread = max(spread, distance_of_runs(state%matrix, latest, state%best))
         state%error = min(margins(runs)*spread, huge(spread))
         ! Noise alone does not give the same Pfaffian twice.
         if (distance(latest%rounded, state%best%rounded) < 1/suspicious) state%matrix%is_regular = .true.
      end do
      state%right_bits = -exponent(state%error)
      call report(state)
   end subroutine try_two_doubles

   !> For a matrix whose Pfaffian is wanted to so many bits, whatever the work.
   !>
   !> digits, powers  each part of it, as export_digits gives them
   !> right_bits      how many are right. That is fewer only if the limit on digits was reached.
   subroutine evaluate_long(matrix, bits, digits, powers, right_bits, status)
      type(exact_matrix), intent(in) :: matrix
      integer, intent(in) :: bits
      real(dp), intent(out) :: digits(most_digits, matrix%parts), right_bits
      integer(int64), intent(out) :: powers(matrix%parts)
      integer, intent(out) :: status
      type(ladder) :: state
      integer :: part

      state%matrix = matrix
      call climb(state, bits/64 + 3, real(bits, dp), huge(most_work))
      right_bits = state%right_bits
      status = state%status
      digits = 0
      powers = 0
      if (status == pf_success .and. allocated(state%best%words)) then
         do part = 1, matrix%parts
            call export_digits(state%best%numbers, state%best%words(:, part), digits(:, part), powers(part))
         end do
         if (associated(matrix%shifts)) powers = powers - sum(int(matrix%shifts, int64))
      end if
      if (status == pf_singular) right_bits = huge(right_bits)
      if (status == pf_singular) status = pf_success
   end subroutine evaluate_long

   !> Tests for zero, and then runs with more and more limbs until the last two agree to so many bits.
   !> More bits alone prove nothing: noise may pick other pivots, and make a longer run worse.
   subroutine climb(state, first_limbs, bits, work_limit)
      type(ladder), intent(inout) :: state
      integer, intent(in) :: first_limbs
      real(dp), intent(in) :: bits, work_limit
      type(sweep_result) :: latest
      integer :: limbs, more

      call test_for_zero(state%matrix, state%status)
      limbs = first_limbs
      do while (state%right_bits < bits .and. state%status == pf_success .and. limbs <= most_limbs)
         if (state%multiplications*(limbs + 2.0_dp)**2 > work_limit) exit
         call use_limbs(state%numbers, limbs)
         call run(state, latest)
         if (state%status /= pf_success) exit
         ! A value that is nearly right, or the first one, needs only a witness with the digits that are missing.
         more = 1
         if (allocated(state%best%words)) then
            state%right_bits = agreeing_bits(state%matrix, state%best, latest)
            state%error = scale(1.0_dp, -int(max(-1000.0_dp, min(1000.0_dp, state%right_bits))))
            more = 1 + int(max(bits - state%right_bits, 0.0_dp))/64
            if (state%right_bits <= 0) more = merge(1, limbs/2, has_left_the_noise(state%best, latest))
         end if
         state%best = sweep_result(latest%numbers, rounded=latest%rounded)
         call move_alloc(latest%words, state%best%words)
         call move_alloc(latest%entries, state%best%entries)
         call report(state)
         if (limbs == most_limbs) exit
         limbs = min(limbs + more, most_limbs)
      end do
   end subroutine climb

   !> A value that is made of noise shrinks with it. One that has shrunk far less is likely to be right, and a wrong guess
   !> only costs a run. It tells nothing of entries.
   pure logical function has_left_the_noise(earlier, latest)
      type(sweep_result), intent(in) :: earlier, latest

      has_left_the_noise = level_of(earlier%rounded) - level_of(latest%rounded) < latest%numbers%bits - earlier%numbers%bits - 32
      if (allocated(latest%entries)) has_left_the_noise = .false.
   end function has_left_the_noise

   subroutine run(state, found)
      type(ladder), intent(inout), target :: state
      type(sweep_result), intent(out), target :: found

      call sweep(state%matrix, state%numbers, found, state%status)
      state%multiplications = found%multiplications
      state%work = state%work + found%multiplications*state%numbers%words**2
   end subroutine run

   subroutine report(state)
      type(ladder), intent(inout) :: state

      if (state%status /= pf_success .or. state%work <= silent_work) return
      call report_step(refinement_step(state%matrix%rows%n, state%numbers%bits, state%error), state%status)
   end subroutine report

   !> The largest relative distance between the results of two runs. A Pfaffian of zero agrees with nothing.
   pure real(dp) function distance_of_runs(matrix, x, y) result(largest)
      type(exact_matrix), intent(in) :: matrix
      type(sweep_result), intent(in) :: x, y

      largest = distance(x%rounded, y%rounded)
      if (.not. (allocated(x%entries) .and. allocated(y%entries))) return
      largest = max(largest, largest_distance(matrix%wanted%floors, x%entries, y%entries))
   end function distance_of_runs

   !> Of a run with limbs and the run before it, less the margin.
   real(dp) function agreeing_bits(matrix, earlier, latest) result(bits)
      type(exact_matrix), intent(in) :: matrix
      type(sweep_result), intent(in) :: earlier, latest
      real(dp) :: sizes(1), difference
      integer :: part

      ! Rounding to doubles explains a little of the distance.
      difference = min(distance_of_runs(matrix, earlier, latest), 1.0_dp) - 1.5_dp*epsilon(bits)
      bits = -exponent(max(run_margins(1)*difference, epsilon(bits)/4))
      ! Only runs with limbs can be compared beyond a double.
      if (bits < 24 .or. earlier%numbers%words <= 2 .or. associated(matrix%wanted)) return
      sizes = no_size
      difference = no_size
      do part = 1, size(latest%words, 2)
         call measure(latest%numbers, 1, latest%words(:, part), sizes)
         difference = max(difference, size_of_difference(earlier%numbers, earlier%words(:, part), latest%numbers, &
                                                         latest%words(:, part)))
      end do
      bits = min(sizes(1) - difference - exponent(run_margins(1)), real(latest%numbers%bits, dp))
   end function agreeing_bits

end module pfaffian_refine

!> Pfaffians of integers modulo a prime, and of long floating-point numbers. The order is even and not 0.
module pfaffian_exact
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use pfaffian_arguments, only: sparse_limits
   use pfaffian_arithmetic, only: arithmetic, most_digits, use_prime, export_digits
   use pfaffian_base, only: pf_success, pf_no_memory, allocation
   use pfaffian_modular_d, only: modular_pfaffians
   use pfaffian_pattern, only: pattern, fill_triangle
   use pfaffian_plan, only: elimination_plan, fits_in_memory
   use pfaffian_long_sweep, only: exact_matrix, sweep_result, sweep
   use pfaffian_refine, only: evaluate_long
   use pfaffian_routes_d, only: largest_small_prime
   use pfaffian_traversal, only: front_tree, chain_fronts
   use pfaffian_wanted_entries, only: wanted_entries
   implicit none
   private
   public :: largest_fast_prime, dense_residues, inverse_residues, sparse_residue, long_pfaffian

contains

   !> The primes up to this one give the most bits of the Pfaffian for their time.
   !>
   !> upper  the entries above the diagonal, row after row
   pure integer(int64) function largest_fast_prime(n, upper)
      integer, intent(in) :: n
      integer(int64), intent(in) :: upper(:)

      largest_fast_prime = merge(largest_small_prime(n), huge(0_int64), all(upper < 2_int64**51 .and. upper > -2_int64**51))
   end function largest_fast_prime

   !> upper     the entries above the diagonal, row after row
   !> residues  the Pfaffian, from 0 to each prime - 1
   subroutine dense_residues(n, upper, primes, residues, status)
      integer, intent(in) :: n
      integer(int64), intent(in), contiguous :: upper(:), primes(:)
      integer(int64), intent(out), contiguous :: residues(:)
      integer, intent(out) :: status
      integer(int64), allocatable :: reduced(:)
      type(pattern) :: rows
      type(front_tree) :: fronts
      integer :: k

      if (all(primes <= largest_small_prime(n)) .and. largest_fast_prime(n, upper) == largest_small_prime(n)) then
         call modular_pfaffians(n, upper, primes, residues, status)
         return
      end if
      allocate (reduced(size(upper, kind=int64)), stat=status)
      status = allocation(status)
      if (status == pf_success) call fill_triangle(n, rows, status)
      if (status == pf_success) call chain_fronts(n, n, fronts, status)
      do k = 1, size(primes)
         if (status /= pf_success) return
         reduced(:) = modulo(upper, primes(k))
         call eliminate_residues(rows, fronts, reduced, primes(k), residues(k), status)
      end do
   end subroutine dense_residues

   !> upper    the entries above the diagonal, row after row, from 0 to prime - 1
   !> inverse  those of the inverse, unless the residue of the Pfaffian is zero
   subroutine inverse_residues(n, upper, prime, residue, inverse, status)
      integer, intent(in) :: n
      integer(int64), intent(in), target, contiguous :: upper(:)
      integer(int64), intent(in) :: prime
      integer(int64), intent(out) :: residue, inverse(size(upper))
      integer, intent(out) :: status
      type(pattern), target :: rows
      type(front_tree), target :: fronts
      type(wanted_entries), target :: wanted
      type(arithmetic) :: numbers
      type(sweep_result) :: found

      residue = 0
      inverse = 0
      wanted%places => rows
      call use_prime(numbers, prime)
      call fill_triangle(n, rows, status)
      if (status == pf_success) call chain_fronts(n, n, fronts, status)
      if (status == pf_success) call sweep(exact_matrix(rows, fronts, residues=upper, wanted=wanted), numbers, found, status)
      if (status == pf_success) residue = found%words(1, 1)
      if (residue /= 0) inverse = found%entry_words(1, 1, :)
   end subroutine inverse_residues

   !> plan     one by fronts, with a perfect matching
   !> entries  those of its pattern, from 0 to prime - 1
   subroutine sparse_residue(plan, limits, entries, prime, residue, status)
      type(elimination_plan), intent(in) :: plan
      type(sparse_limits), intent(in) :: limits
      integer(int64), intent(in) :: entries(0:), prime
      integer(int64), intent(out) :: residue
      integer, intent(out) :: status
      integer(int64), allocatable :: ordered(:)
      integer :: e

      residue = 0
      allocate (ordered(0:size(entries) - 1), stat=status)
      status = allocation(status)
      if (.not. fits_in_memory(plan%fronts%peak*8, limits)) status = pf_no_memory
      if (status /= pf_success) return
      do e = 0, size(entries) - 1
         ordered(e) = entries(plan%ordered%mirrors(e))
         if (ordered(e) /= 0) ordered(e) = prime - ordered(e)
      end do
      call eliminate_residues(plan%ordered%rows, plan%fronts, ordered, prime, residue, status)
      residue = modulo(plan%ordered%parity*residue, prime)
   end subroutine sparse_residue

   subroutine eliminate_residues(rows, fronts, entries, prime, residue, status)
      type(pattern), intent(in), target :: rows
      type(front_tree), intent(in), target :: fronts
      integer(int64), intent(in), target, contiguous :: entries(:)
      integer(int64), intent(in) :: prime
      integer(int64), intent(out) :: residue
      integer, intent(out) :: status
      type(arithmetic) :: numbers
      type(sweep_result) :: found

      call use_prime(numbers, prime)
      call sweep(exact_matrix(rows, fronts, residues=entries), numbers, found, status)
      residue = 0
      if (status == pf_success) residue = found%words(1, 1)
   end subroutine eliminate_residues

   !> digits, powers  the entries above the diagonal, row after row, as an exact_matrix has them
   !> bits            how many bits of the Pfaffian are wanted
   !> pf, power       each part of the Pfaffian, in the same form
   !> right_bits      how many are right. That is fewer only if the limit on digits was reached.
   subroutine long_pfaffian(n, digits, powers, bits, pf, power, right_bits, status)
      integer, intent(in) :: n, bits
      real(dp), intent(in), target, contiguous :: digits(:, :, :)
      integer(int64), intent(in), target, contiguous :: powers(:, :)
      real(dp), intent(out) :: pf(most_digits, size(digits, 1)), right_bits
      integer(int64), intent(out) :: power(size(digits, 1))
      integer, intent(out) :: status
      type(pattern), target :: rows
      type(front_tree), target :: fronts
      type(sweep_result) :: found
      integer :: part

      pf = 0
      power = 0
      right_bits = 0
      call fill_triangle(n, rows, status)
      if (status == pf_success) call chain_fronts(n, n, fronts, status)
      if (status /= pf_success) return
      call evaluate_long(exact_matrix(rows, fronts, size(digits, 1), digits, powers), bits, found, right_bits, status)
      if (.not. allocated(found%words)) return
      do part = 1, size(digits, 1)
         call export_digits(found%numbers, found%words(:, part), pf(:, part), power(part))
      end do
   end subroutine long_pfaffian

end module pfaffian_exact

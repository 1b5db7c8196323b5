!> Entry points for Pfaffians of integers modulo a prime, and of long floating-point numbers. The order is even and not 0.
module pfaffian_entries_exact
   use, intrinsic :: iso_c_binding, only: c_int, c_long_long, c_ptr, c_f_pointer, dp => c_double
   use, intrinsic :: iso_fortran_env, only: int64
   use pfaffian_arguments, only: sparse_limits
   use pfaffian_arithmetic, only: arithmetic, most_digits, digit_bits, use_prime, passes_prime_test => is_prime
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
   public :: largest_fast_prime, dense_residues, inverse_residues, sparse_residue, long_pfaffian, is_prime, describe_digits

contains

   !> The primes up to this one give the most bits of the Pfaffian for their time.
   !>
   !> upper  the entries above the diagonal, row after row
   pure integer(c_long_long) function largest_fast_prime(n, upper) bind(c, name="pfaffian_interface_largest_fast_prime")
      integer(c_int), value, intent(in) :: n
      integer(c_long_long), intent(in) :: upper(n/2*(n - 1_c_long_long))

      largest_fast_prime = merge(largest_small_prime(n), huge(0_int64), all(upper < 2_int64**51 .and. upper > -2_int64**51))
   end function largest_fast_prime

   !> upper     the entries above the diagonal, row after row
   !> residues  the Pfaffian, from 0 to each prime - 1
   subroutine dense_residues(n, upper, count, primes, residues, status) bind(c, name="pfaffian_interface_dense_residues")
      integer(c_int), value, intent(in) :: n, count
      integer(c_long_long), intent(in) :: upper(n/2*(n - 1_c_long_long)), primes(count)
      integer(c_long_long), intent(out) :: residues(count)
      integer(c_int), intent(out) :: status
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
   subroutine inverse_residues(n, upper, prime, residue, inverse, status) bind(c, name="pfaffian_interface_inverse_residues")
      integer(c_int), value, intent(in) :: n
      integer(c_long_long), intent(in), target :: upper(n/2*(n - 1_c_long_long))
      integer(c_long_long), value, intent(in) :: prime
      integer(c_long_long), intent(out) :: residue, inverse(size(upper))
      integer(c_int), intent(out) :: status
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
   subroutine sparse_residue(plan, limits, count, entries, prime, residue, status) &
      bind(c, name="pfaffian_interface_sparse_residue")
      type(c_ptr), value, intent(in) :: plan
      type(sparse_limits), intent(in) :: limits
      integer(c_int), value, intent(in) :: count
      integer(c_long_long), intent(in) :: entries(count)
      integer(c_long_long), value, intent(in) :: prime
      integer(c_long_long), intent(out) :: residue
      integer(c_int), intent(out) :: status
      type(elimination_plan), pointer :: made
      integer(int64), allocatable :: ordered(:)
      integer :: e

      call c_f_pointer(plan, made)
      residue = 0
      allocate (ordered(0:count - 1), stat=status)
      status = allocation(status)
      if (.not. fits_in_memory(made%fronts%peak*8, limits)) status = pf_no_memory
      if (status /= pf_success) return
      do e = 0, count - 1
         ordered(e) = entries(made%ordered%mirrors(e) + 1)
         if (ordered(e) /= 0) ordered(e) = prime - ordered(e)
      end do
      call eliminate_residues(made%ordered%rows, made%fronts, ordered, prime, residue, status)
      residue = modulo(made%ordered%parity*residue, prime)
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
   !> pf, power       each part of the Pfaffian, in the same form, with as many digits as describe_digits tells
   !> right_bits      how many are right. That is fewer only if the limit on digits was reached.
   subroutine long_pfaffian(n, parts, length, digits, powers, bits, most, pf, power, right_bits, status) &
      bind(c, name="pfaffian_interface_long_pfaffian")
      integer(c_int), value, intent(in) :: n, parts, length, bits, most
      real(dp), intent(in), target :: digits(parts, n/2*(n - 1), length)
      integer(c_long_long), intent(in), target :: powers(parts, n/2*(n - 1))
      real(dp), intent(inout) :: pf(most, parts)
      real(dp), intent(out) :: right_bits
      integer(c_long_long), intent(out) :: power(parts)
      integer(c_int), intent(out) :: status
      type(pattern), target :: rows
      type(front_tree), target :: fronts

      call fill_triangle(n, rows, status)
      if (status == pf_success) call chain_fronts(n, n, fronts, status)
      if (status /= pf_success) return
      call evaluate_long(exact_matrix(rows, fronts, parts, digits, powers), bits, pf, power, right_bits, status)
   end subroutine long_pfaffian

   integer(c_int) function is_prime(number) bind(c, name="pfaffian_interface_is_prime")
      integer(c_long_long), value, intent(in) :: number

      is_prime = passes_prime_test(number)
   end function is_prime

   !> bits, digits  receive the size of a digit of a long number, and how many a result has
   subroutine describe_digits(bits, digits) bind(c, name="pfaffian_interface_describe_digits")
      integer(c_int), intent(out) :: bits, digits

      bits = digit_bits
      digits = most_digits
   end subroutine describe_digits

end module pfaffian_entries_exact

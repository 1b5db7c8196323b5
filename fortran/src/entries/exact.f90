!> Entry points for plans, and for exact and long numbers. precise/exact.f90 describes the arguments of those.
module pfaffian_entries_exact
   use, intrinsic :: iso_c_binding, only: c_int, c_long_long, c_ptr, c_null_ptr, c_loc, c_f_pointer, dp => c_double
   use pfaffian_arguments, only: sparse_input, sparse_limits
   use pfaffian_arithmetic, only: most_digits, digit_bits, passes_prime_test => is_prime
   use pfaffian_base, only: pf_success, pf_negate, pf_singular, allocation
   use pfaffian_arrangement_d, only: plan_matrix
   use pfaffian_exact, only: find_sparse_residue => sparse_residue, find_dense_residues => dense_residues, &
                             find_fast_prime => largest_fast_prime, find_long_pfaffian => long_pfaffian, &
                             find_inverse_residues => inverse_residues
   use pfaffian_load_sparse_d, only: load_sparse
   use pfaffian_plan, only: elimination_plan
   use pfaffian_sparse_matrix_d, only: sparse_matrix
   implicit none
   private
   public :: analyze, free_plan, sparse_residue, dense_residues, largest_fast_prime, is_prime, describe_digits, long_pfaffian
   public :: inverse_residues

contains

   !> starts, columns, sizes  a skew-symmetric matrix in compressed rows, counted from 0. Its entries guide the matching.
   !> plan                    receives a plan for its pattern, which free_plan frees
   !> peak                    receives how many numbers its fronts hold at most
   !> status                  pf_singular if it has no perfect matching
   subroutine analyze(n, starts, columns, sizes, limits, plan, peak, status) bind(c, name="pfaffian_interface_analyze")
      integer(c_int), value, intent(in) :: n
      integer(c_int), intent(in) :: starts(0:n), columns(*)
      real(dp), intent(in) :: sizes(*)
      type(sparse_limits), intent(in) :: limits
      type(c_ptr), intent(out) :: plan
      real(dp), intent(out) :: peak
      integer(c_int), intent(out) :: status
      type(elimination_plan), pointer :: made
      type(sparse_matrix) :: matrix

      plan = c_null_ptr
      allocate (made, stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      plan = c_loc(made)
      call load_sparse(sparse_input(n, starts(n), layout=pf_negate), starts, columns, sizes, made%rows, matrix, status)
      if (status == pf_success) call plan_matrix(matrix, made, limits, status)
      if (status == pf_success .and. .not. made%has_matching) status = pf_singular
      peak = made%fronts%peak
   end subroutine analyze

   subroutine free_plan(plan) bind(c, name="pfaffian_interface_free_plan")
      type(c_ptr), value, intent(in) :: plan
      type(elimination_plan), pointer :: made
      integer :: status

      call c_f_pointer(plan, made)
      deallocate (made, stat=status)
   end subroutine free_plan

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

      call c_f_pointer(plan, made)
      call find_sparse_residue(made, limits, entries, prime, residue, status)
   end subroutine sparse_residue

   subroutine dense_residues(n, upper, count, primes, residues, status) bind(c, name="pfaffian_interface_dense_residues")
      integer(c_int), value, intent(in) :: n, count
      integer(c_long_long), intent(in) :: upper(n/2*(n - 1_c_long_long)), primes(count)
      integer(c_long_long), intent(out) :: residues(count)
      integer(c_int), intent(out) :: status

      call find_dense_residues(n, upper, primes, residues, status)
   end subroutine dense_residues

   subroutine inverse_residues(n, upper, prime, residue, inverse, status) bind(c, name="pfaffian_interface_inverse_residues")
      integer(c_int), value, intent(in) :: n
      integer(c_long_long), intent(in) :: upper(n/2*(n - 1_c_long_long))
      integer(c_long_long), value, intent(in) :: prime
      integer(c_long_long), intent(out) :: residue, inverse(n/2*(n - 1_c_long_long))
      integer(c_int), intent(out) :: status

      call find_inverse_residues(n, upper, prime, residue, inverse, status)
   end subroutine inverse_residues

   integer(c_long_long) function largest_fast_prime(n, upper) bind(c, name="pfaffian_interface_largest_fast_prime")
      integer(c_int), value, intent(in) :: n
      integer(c_long_long), intent(in) :: upper(n/2*(n - 1_c_long_long))

      largest_fast_prime = find_fast_prime(n, upper)
   end function largest_fast_prime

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

   subroutine long_pfaffian(n, parts, length, digits, powers, bits, pf, power, right_bits, status) &
      bind(c, name="pfaffian_interface_long_pfaffian")
      integer(c_int), value, intent(in) :: n, parts, length, bits
      real(dp), intent(in) :: digits(parts, n/2*(n - 1), length)
      integer(c_long_long), intent(in) :: powers(parts, n/2*(n - 1))
      real(dp), intent(out) :: pf(most_digits, parts), right_bits
      integer(c_long_long), intent(out) :: power(parts)
      integer(c_int), intent(out) :: status

      call find_long_pfaffian(n, digits, powers, bits, pf, power, right_bits, status)
   end subroutine long_pfaffian

end module pfaffian_entries_exact

!> Whether a Pfaffian is zero. No number of digits can show that it is, but one residue shows that it is not.
!>
!> Up to a common power of two, the entries are integers. The primes are drawn from them.
module pfaffian_zero_test
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use pfaffian_arithmetic, only: arithmetic, use_residues, fingerprint, draw_small_prime, root_of_minus_one
   use pfaffian_base, only: pf_success, pf_singular, allocation, blas_allocation, widest_panel
   use pfaffian_host, only: refinement_step, silent_work, allow_interruption, report_step
   use pfaffian_long_sweep, only: exact_matrix, sweep_result, sweep
   use pfaffian_modular_d, only: eliminate_modulo
   use pfaffian_routes_d, only: largest_small_prime, small_order, tiled_order
   use pfaffian_workspace_d, only: square_workspace, reserve
   implicit none
   private
   public :: test_for_zero, find_singular_blocks, is_dense

   ! A mantissa is cut at this bit, so that its halves times residues below largest_prime add up exactly.
   integer, parameter :: half = 26
   integer(int64), parameter :: largest_prime = 2**23

   ! A Pfaffian counts as zero if primes with a product as large as this all divide it.
   real(dp), parameter :: enough = 2.0_dp**61

contains

   !> matrix  learns that it is regular, unless the status is pf_singular
   subroutine test_for_zero(matrix, status)
      type(exact_matrix), intent(inout) :: matrix
      integer, intent(out) :: status
      real(dp) :: multiplications
      integer :: n

      status = pf_success
      if (matrix%is_regular) return
      n = matrix%rows%n - matrix%fronts%spared
      multiplications = real(n, dp)**3/3
      if (.not. is_dense(matrix)) then
         call try_large_prime(matrix, multiplications, status)
      else if (.not. has_twin_rows(matrix, n)) then
         call try_small_primes(matrix, n, status)
      end if
      if (multiplications > silent_work .and. status == pf_success) then
         call report_step(refinement_step(n, 0, merge(1, 0, matrix%is_regular)), status)
      end if
      if (status == pf_success .and. .not. matrix%is_regular) status = pf_singular
   end subroutine test_for_zero

   !> Makes the matrix want its leading Pfaffians, which have no floors, and marks those that are zero.
   subroutine find_singular_blocks(matrix, status)
      type(exact_matrix), intent(inout) :: matrix
      integer, intent(out) :: status
      type(arithmetic) :: numbers
      type(sweep_result) :: found

      associate (wanted => matrix%wanted, blocks => matrix%rows%n/2)
         allocate (wanted%is_singular(blocks), source=.false., stat=status)
         if (status == 0) allocate (wanted%floors%rows(blocks), wanted%floors%columns(1), source=-huge(0), stat=status)
         status = allocation(status)
         call use_residues(numbers, size(matrix%values, kind=int64), matrix%values)
         if (status == pf_success) call sweep(matrix, numbers, found, status)
         if (status == pf_success) wanted%is_singular(:) = found%entries%mantissa == 0
      end associate
      matrix%is_regular = .true.
   end subroutine find_singular_blocks

   !> Whether it is one front of doubles. Then the test runs on the ordinary kernels, and is quick.
   pure logical function is_dense(matrix)
      type(exact_matrix), intent(in) :: matrix

      is_dense = size(matrix%fronts%ends) == 1 .and. .not. associated(matrix%powers)
   end function is_dense

   subroutine try_large_prime(matrix, multiplications, status)
      type(exact_matrix), intent(inout) :: matrix
      real(dp), intent(out) :: multiplications
      integer, intent(out) :: status
      type(arithmetic) :: numbers
      type(sweep_result) :: found

      call use_residues(numbers, size(matrix%values, kind=int64), matrix%values)
      call sweep(exact_matrix(matrix%rows, matrix%fronts, matrix%parts, matrix%values, matrix%powers), numbers, found, status)
      matrix%is_regular = found%rounded%mantissa /= 0
      multiplications = found%multiplications
   end subroutine try_large_prime

   !> Whether two of the first n rows are equal, as for two particles in one place. That is far quicker to see than a residue.
   pure logical function has_twin_rows(matrix, n)
      type(exact_matrix), intent(in) :: matrix
      integer, intent(in) :: n
      integer :: i, j

      has_twin_rows = .false.
      do j = 0, n - 2
         do i = j + 1, n - 1
            associate (columns => matrix%rows%columns, one => matrix%rows%starts(i:i + 1), other => matrix%rows%starts(j:j + 1))
               if (one(2) - one(1) /= other(2) - other(1)) cycle
               if (any(matrix%values(:, one(1) + 1:one(2), :) /= matrix%values(:, other(1) + 1:other(2), :))) cycle
               has_twin_rows = all(columns(one(1):one(2) - 1) == columns(other(1):other(2) - 1))
            end associate
            if (has_twin_rows) return
         end do
      end do
   end function has_twin_rows

   !> For the leading block of order n. The primes are 1 modulo 4, so that the imaginary unit has a residue too.
   subroutine try_small_primes(matrix, n, status)
      type(exact_matrix), intent(inout) :: matrix
      integer, intent(in) :: n
      integer, intent(out) :: status
      type(square_workspace) :: square
      real(dp), allocatable :: residues(:), columns(:, :)
      real(dp) :: product
      integer(int64) :: state, prime, pf
      integer :: lowest, highest, part

      call reserve(square, n, status)
      if (status == pf_success) allocate (residues(n*(n - 1_int64)/2), columns(n, min(n, widest_panel)), stat=status)
      status = blas_allocation(status, n > tiled_order())
      state = fingerprint(size(matrix%values, kind=int64), matrix%values)
      highest = biased_exponent(max(maxval(abs(matrix%values)), 0.0_dp))
      lowest = min(biased_exponent(minval(abs(matrix%values), matrix%values /= 0)), highest)
      product = 1
      do while (product < enough .and. .not. matrix%is_regular .and. status == pf_success)
         prime = draw_small_prime(state, min(largest_prime, largest_small_prime(n)))
         residues(:) = 0
         do part = 1, matrix%parts
            call add_residues(matrix, n, part, lowest, highest, prime, residues)
         end do
         call eliminate_modulo(n, residues, int(prime), square%matrix(square%start), square%ld, columns, pf)
         matrix%is_regular = pf /= 0
         product = product*prime
         if (n > small_order) call allow_interruption(status)
      end do
   end subroutine try_small_primes

   !> lowest, highest  the range of the biased exponents. The last bit of a number with the lowest counts as 1.
   !> residues         gains those of one part of the entries above the diagonal, row after row, and stays below 2**51
   subroutine add_residues(matrix, n, part, lowest, highest, prime, residues)
      type(exact_matrix), intent(in) :: matrix
      integer, intent(in) :: n, part, lowest, highest
      integer(int64), intent(in) :: prime
      real(dp), intent(inout), contiguous :: residues(:)
      real(dp) :: powers(0:2048 + half), term
      integer(int64) :: power, bits, mantissa, before
      integer :: e, level, i, j, k

      power = 1
      if (part == 2) power = root_of_minus_one(prime)
      do level = 0, highest - lowest + half
         powers(level) = real(power, dp)
         power = 2*power - merge(prime, 0_int64, 2*power >= prime)
      end do
      do k = 1, size(matrix%values, 3)
         before = 0
         do i = 0, n - 2
            do e = matrix%rows%starts(i + 1), matrix%rows%starts(i) + 1, -1
               j = matrix%rows%columns(e - 1)
               if (j < i) exit
               if (j >= n) cycle
               bits = transfer(matrix%values(part, e, k), bits)
               mantissa = ibits(bits, 0, 52) + merge(2_int64**52, 0_int64, ibits(bits, 52, 11) /= 0)
               level = max(biased_exponent(matrix%values(part, e, k)) - lowest, 0)
               term = shiftr(mantissa, half)*powers(level + half) + ibits(mantissa, 0, half)*powers(level)
               ! Adding and taking away 3 * 2**51 rounds to an integer.
               term = term - prime*((term/prime + 3*2.0_dp**51) - 3*2.0_dp**51)
               residues(before + j - i) = residues(before + j - i) + merge(-term, term, bits < 0)
            end do
            before = before + n - 1 - i
         end do
      end do
   end subroutine add_residues

   !> A subnormal number has the last bit of the smallest normal one.
   pure integer function biased_exponent(x)
      real(dp), intent(in) :: x

      biased_exponent = max(int(ibits(transfer(x, 0_int64), 52, 11)), 1)
   end function biased_exponent

end module pfaffian_zero_test

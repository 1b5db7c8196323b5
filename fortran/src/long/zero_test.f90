!> Whether the Pfaffian of a dense matrix of doubles is zero, from its residues modulo a few small primes.
!>
!> Up to a common power of two, the entries are integers. The primes are 1 modulo 4, so the imaginary unit has a residue too.
module pfaffian_zero_test
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use pfaffian_arithmetic, only: fingerprint, draw_small_prime, root_of_minus_one
   use pfaffian_base, only: pf_success, blas_allocation, widest_panel
   use pfaffian_host, only: refinement_step, allow_interruption, report_step
   use pfaffian_modular_d, only: eliminate_modulo
   use pfaffian_routes_d, only: largest_small_prime, small_order, tiled_order
   use pfaffian_workspace_d, only: square_workspace, reserve
   implicit none
   private
   public :: test_residues

   ! A mantissa is cut at this bit, so that its halves times residues below largest_prime add up exactly.
   integer, parameter :: half = 26
   integer(int64), parameter :: largest_prime = 2**23

   ! A Pfaffian counts as zero if primes with a product as large as this all divide it.
   real(dp), parameter :: enough = 2.0_dp**61

   ! Up to this order the test is too quick to be worth a line in the log.
   integer, parameter :: silent_order = 64

contains

   !> lower       the strict lower triangle, column after column. lower(entry, part, :) add up to a part of an entry.
   !> is_regular  false for a Pfaffian of zero
   subroutine test_residues(n, lower, is_regular, status)
      integer, intent(in) :: n
      real(dp), intent(in), contiguous :: lower(:, :, :)
      logical, intent(out) :: is_regular
      integer, intent(out) :: status
      type(square_workspace) :: square
      real(dp), allocatable :: residues(:), columns(:, :)
      real(dp) :: product
      integer(int64) :: state, prime, pf
      integer :: lowest, highest, part, k

      is_regular = .false.
      call reserve(square, n, status)
      if (status == pf_success) allocate (residues(size(lower, 1, int64)), columns(n, min(n, widest_panel)), stat=status)
      status = blas_allocation(status, n > tiled_order())
      state = fingerprint(size(lower, kind=int64), lower)
      highest = biased_exponent(maxval(abs(lower)))
      lowest = min(biased_exponent(minval(abs(lower), lower /= 0)), highest)
      product = 1
      do while (product < enough .and. .not. is_regular .and. status == pf_success)
         prime = draw_small_prime(state, min(largest_prime, largest_small_prime(n)))
         residues(:) = 0
         do k = 1, size(lower, 3)
            do part = 1, size(lower, 2)
               call add_residues(lower(:, part, k), part == 2, lowest, highest, prime, residues)
            end do
         end do
         call eliminate_modulo(n, residues, int(prime), square%matrix(square%start), square%ld, columns, pf)
         is_regular = pf /= 0
         product = product*prime
         if (n > small_order) call allow_interruption(status)
      end do
      if (n > silent_order .and. status == pf_success) call report_step(refinement_step(n, 0, merge(1, 0, is_regular)), status)
   end subroutine test_residues

   !> lowest, highest  the range of the biased exponents. The last bit of a number with the lowest counts as 1.
   !> residues         gains those of x, or of i x, and stays below 2**51
   subroutine add_residues(x, is_imaginary, lowest, highest, prime, residues)
      real(dp), intent(in), contiguous :: x(:)
      logical, intent(in) :: is_imaginary
      integer, intent(in) :: lowest, highest
      integer(int64), intent(in) :: prime
      real(dp), intent(inout), contiguous :: residues(:)
      real(dp) :: powers(0:2048 + half), term
      integer(int64) :: power, bits, mantissa, i
      integer :: e

      power = 1
      if (is_imaginary) power = root_of_minus_one(prime)
      do e = 0, highest - lowest + half
         powers(e) = real(power, dp)
         power = 2*power - merge(prime, 0_int64, 2*power >= prime)
      end do
      do i = 1, size(x, kind=int64)
         bits = transfer(x(i), bits)
         mantissa = ibits(bits, 0, 52) + merge(2_int64**52, 0_int64, ibits(bits, 52, 11) /= 0)
         e = max(biased_exponent(x(i)) - lowest, 0)
         term = shiftr(mantissa, half)*powers(e + half) + ibits(mantissa, 0, half)*powers(e)
         ! Adding and taking away 3 * 2**51 rounds to an integer.
         term = term - prime*((term/prime + 3*2.0_dp**51) - 3*2.0_dp**51)
         residues(i) = residues(i) + merge(-term, term, bits < 0)
      end do
   end subroutine add_residues

   !> A subnormal number has the last bit of the smallest normal one.
   pure integer function biased_exponent(x)
      real(dp), intent(in) :: x

      biased_exponent = max(int(ibits(transfer(x, 0_int64), 52, 11)), 1)
   end function biased_exponent

end module pfaffian_zero_test

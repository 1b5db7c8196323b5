!> The Pfaffian modulo a prime, by blocked Aitken elimination on integers held in doubles.
!>
!> With p**2 (n + 2) <= 2**53, a sum of n products of residues is exact. So only the pivot columns
!> are ever reduced, and the floating-point kernels do the rest.
module pfaffian_modular
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_base, only: pf_success, blas_allocation
   use pfaffian_panel_d, only: widest_panel, small_order, panel_width, current_column, apply_panel, exchange
   use pfaffian_workspace_d, only: square_workspace, reserve
   implicit none
   private
   public :: modular_pfaffian

contains

   !> a   the matrix in the strict lower triangle: integers below 2**51 in size
   !> pf  the Pfaffian, from 0 to prime - 1
   subroutine modular_pfaffian(n, a, prime, pf, status)
      integer, intent(in) :: n, prime
      real(dp), intent(in) :: a(n, n)
      integer, intent(out) :: pf, status
      type(square_workspace) :: copy
      real(dp), allocatable :: work(:, :)

      pf = 0
      call reserve(copy, n, status)
      if (status == pf_success) allocate (work(n, widest_panel), stat=status)
      status = blas_allocation(status, n > small_order)
      if (status == pf_success) call eliminate(n, a, prime, copy%matrix(copy%start), copy%ld, work, pf)
   end subroutine modular_pfaffian

   subroutine eliminate(n, matrix, prime, a, lda, work, pf)
      integer, intent(in) :: n, prime, lda
      real(dp), intent(in) :: matrix(n, n)
      real(dp), intent(inout) :: a(lda, n), work(n, widest_panel)
      integer, intent(out) :: pf
      real(dp) :: p, product, pivot, inverse
      integer :: first, next, k, row

      p = prime
      do k = 1, n - 1
         a(k + 1:n, k) = residue(matrix(k + 1:, k), p)
      end do
      pf = 0
      product = 1 - mod(n, 2)
      first = 1
      do while (first < n)
         next = first + panel_width(n - first + 1)
         do k = first, min(next, n) - 1, 2
            call current_column(n, k, a(1, k), k - first, a(1, first), lda, work(:, 1))
            a(k + 1:n, k) = residue(work(k + 1:, 1), p)
            do row = k + 1, n
               if (a(row, k) /= 0) exit
            end do
            if (row > n) return
            if (row > k + 1) call exchange(n, a, lda, first, k + 1, row)
            pivot = a(k + 1, k)
            product = residue(merge(-pivot, pivot, row == k + 1)*product, p)
            inverse = inverse_modulo(int(pivot), prime)
            call current_column(n, k + 1, a(1, k + 1), k - first, a(1, first), lda, work(:, 1))
            a(k + 2:n, k) = residue(a(k + 2:n, k)*inverse, p)
            a(k + 2:n, k + 1) = residue(work(k + 2:, 1), p)
         end do
         if (next < n) call apply_panel(n - next + 1, next - first, a(next, first), lda, a(next, next), lda, work)
         first = next
      end do
      pf = modulo(int(product), prime)
   end subroutine eliminate

   !> x modulo p, from about -p/2 to p/2; exactly zero for a multiple of p.
   elemental real(dp) function residue(x, p)
      real(dp), intent(in) :: x, p
      ! Adding this rounds to an integer, with instructions that every processor has.
      real(dp), parameter :: rounder = 3*2.0_dp**51

      residue = x - p*((x*(1/p) + rounder) - rounder)
   end function residue

   !> By Euclid's algorithm.
   pure integer function inverse_modulo(x, prime) result(inverse)
      integer, intent(in) :: x, prime
      integer :: remainder, previous_remainder, previous, quotient, held

      previous_remainder = prime
      remainder = modulo(x, prime)
      previous = 0
      inverse = 1
      do while (remainder > 1)
         quotient = previous_remainder/remainder
         held = previous_remainder - quotient*remainder
         previous_remainder = remainder
         remainder = held
         held = previous - quotient*inverse
         previous = inverse
         inverse = held
      end do
   end function inverse_modulo

end module pfaffian_modular

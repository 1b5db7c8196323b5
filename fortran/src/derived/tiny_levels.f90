!> Levels of a tridiagonal matrix that are too far below its entries for LAPACK, which works with their squares.
module pfaffian_tiny_levels
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   implicit none
   private
   public :: level_by_bisection

contains

   !> The bits of positive doubles are in their order, so 63 halvings find every digit at any scale.
   !>
   !> moduli  those of the superdiagonal
   !> k       how many levels are at least as large as the one wanted
   pure real(dp) function level_by_bisection(moduli, k) result(level)
      real(dp), intent(in) :: moduli(:)
      integer, intent(in) :: k
      integer(int64) :: low, high, middle

      low = 0
      high = transfer(huge(level), high)
      middle = 1
      do while (high - low > 1)
         if (levels_from(transfer(middle, level), moduli) >= k) then
            low = middle
         else
            high = middle
         end if
         middle = low + (high - low)/2
      end do
      level = transfer(low, level)
   end function level_by_bisection

   !> How many levels are at least x. By Sturm, so many pivots of the symmetric matrix, less x, are not negative.
   pure integer function levels_from(x, moduli) result(count)
      real(dp), intent(in) :: x, moduli(:)
      ! A pivot is mantissa * 2**power, since it may be as large as modulus**2 / x.
      real(dp) :: mantissa
      integer :: power, common, i

      count = 0
      mantissa = -fraction(x)
      power = exponent(x)
      do i = 1, size(moduli)
         power = 2*exponent(moduli(i)) - power
         common = merge(max(power, exponent(x)), exponent(x), moduli(i) > 0)
         mantissa = -scale(fraction(moduli(i))**2/mantissa, power - common) - scale(x, -common)
         if (mantissa == 0) mantissa = epsilon(x)**2
         power = common + exponent(mantissa)
         mantissa = fraction(mantissa)
         if (mantissa > 0) count = count + 1
      end do
   end function levels_from

end module pfaffian_tiny_levels

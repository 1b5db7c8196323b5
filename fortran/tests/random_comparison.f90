!> The paper's first test: all methods agree on random matrices to one part in 10^10, sign included.
program random_comparison
   use test_support, only: dp, expect, seed_random, random_skew, real_pfaffians, complex_pfaffians, routines
   implicit none
   integer, parameter :: orders(*) = [2, 4, 10, 34, 258, 1000]
   integer :: k

   call seed_random()
   do k = 1, size(orders)
      associate (n => orders(k))
         call compare(n, "real", cmplx(real_pfaffians(random_skew(n)), kind=dp))
         call compare(n, "complex", complex_pfaffians(cmplx(random_skew(n), random_skew(n), dp)/sqrt(2.0_dp)))
      end associate
   end do

contains

   subroutine compare(n, field, pf)
      integer, intent(in) :: n
      character(*), intent(in) :: field
      complex(dp), intent(in) :: pf(5)
      integer :: routine

      print "(a8, i5, a, es9.1)", field, n, "  largest relative difference", maxval(abs(pf/pf(1) - 1))
      do routine = 2, size(pf)
         call expect(abs(pf(routine)/pf(1) - 1) < 1.0e-10_dp, routines(routine))
      end do
   end subroutine compare

end program random_comparison

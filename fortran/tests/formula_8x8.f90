!> The paper's second test: the closed form of its Appendix B for [[N, -I], [I, -conj(M)]].
program formula_8x8
   use test_support, only: dp, expect, seed_random, random_skew, real_pfaffians, complex_pfaffians
   implicit none
   complex(dp) :: m(4, 4), n(4, 4)
   integer :: trial

   call seed_random()
   do trial = 1, 100
      m = random_skew(4)
      n = random_skew(4)
      call expect(all(abs(real_pfaffians(real(overlap(m, n), dp)) - closed_form(m, n)) < 1.0e-12_dp), "real")
      m = m + cmplx(0, random_skew(4), dp)
      n = n + cmplx(0, random_skew(4), dp)
      call expect(all(abs(complex_pfaffians(overlap(m, n)) - closed_form(m, n)) < 1.0e-12_dp), "complex")
   end do
   print "(a)", "Every routine matches the formula."

contains

   pure function overlap(m, n) result(s)
      complex(dp), intent(in) :: m(4, 4), n(4, 4)
      complex(dp) :: s(8, 8)
      integer :: k

      s = 0
      s(:4, :4) = n
      s(5:, 5:) = -conjg(m)
      do k = 1, 4
         s(k, k + 4) = -1
         s(k + 4, k) = 1
      end do
   end function overlap

   !> The sum over both triangles counts each of the six products twice.
   pure complex(dp) function closed_form(m, n)
      complex(dp), intent(in) :: m(4, 4), n(4, 4)

      closed_form = 1 + sum(conjg(m)*n)/2 + conjg(order_four(m))*order_four(n)
   end function closed_form

   pure complex(dp) function order_four(a)
      complex(dp), intent(in) :: a(4, 4)

      order_four = a(1, 2)*a(3, 4) - a(1, 3)*a(2, 4) + a(1, 4)*a(2, 3)
   end function order_four

end program formula_8x8

!> The FORTRAN 77 routines on generated orders and leading dimensions, valid or not: the value does
!> not depend on the padding, which is never written.
program leading_dimensions
   use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
   use test_support, only: dp, expect, seed_random, random_skew, real_pfaffians, complex_pfaffians
   implicit none
   real(dp), parameter :: padding = 7
   integer :: n, lds

   call seed_random()
   do n = -2, 20
      do lds = -1, 24
         call try(n, lds, random_skew(max(n, 0)))
      end do
   end do

contains

   subroutine try(n, lds, a)
      integer, intent(in) :: n, lds
      real(dp), intent(in) :: a(:, :)
      real(dp) :: sk(max(lds, 0), size(a, 1), 2), work(size(a, 1), 2), pf(2), expected(5)
      complex(dp) :: zsk(max(lds, 0), size(a, 1), 2), zwork(size(a, 1), 2), zpf(2), zexpected(5)
      integer :: ipiv(size(a, 1), 2)
      logical :: valid
      external :: pfaffianf, pfaffianh, zpfaffianf, zpfaffianh

      valid = n >= 0 .and. lds >= n
      sk = padding
      zsk = padding
      if (valid) sk(:n, :, :) = spread(a, 3, 2)
      if (valid) zsk(:n, :, :) = spread(a*(0.6_dp, 0.8_dp), 3, 2)
      call pfaffianf(sk(:, :, 1), lds, n, ipiv, pf(1))
      call pfaffianh(sk(:, :, 2), lds, n, work, pf(2))
      call zpfaffianf(zsk(:, :, 1), lds, n, ipiv, zpf(1))
      call zpfaffianh(zsk(:, :, 2), lds, n, zwork, zpf(2))
      if (valid) then
         expected = real_pfaffians(a)
         zexpected = complex_pfaffians(a*(0.6_dp, 0.8_dp))
         call expect(all(abs(pf - expected(5)) + abs(zpf - zexpected(5)) < 1.0e-12_dp), "value")
         call expect(all(sk(n + 1:, :, :) == padding .and. zsk(n + 1:, :, :) == padding), "padding")
      else
         call expect(all(ieee_is_nan(pf) .and. ieee_is_nan(zpf%re)), "NaN for a bad argument")
         call expect(all(sk == padding .and. zsk == padding), "untouched after a bad argument")
      end if
   end subroutine try

end program leading_dimensions

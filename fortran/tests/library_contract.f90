!> What docs/fortran.md promises beyond the value: the factors, single precision, range and errors.
program library_contract
   use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
   use, intrinsic :: iso_fortran_env, only: sp => real32
   use pfaffian, only: skew_pfaffian, skew_slogpf, skew_factor, pf_auto, pf_aitken, pf_householder, &
                       pf_success, pf_out_of_range, pf_not_finite, pf_bad_argument
   use test_support, only: dp, expect, seed_random, random_skew
   implicit none
   integer, parameter :: orders(*) = [0, 1, 2, 3, 17, 32, 255, 256, 257, 258, 290, 401]
   integer :: k

   call seed_random()
   do k = 1, size(orders)
      call check_factors(orders(k), pf_auto)
      call check_factors(orders(k), pf_aitken)
   end do
   call check_range()
   call check_errors()

contains

   subroutine check_factors(n, method)
      integer, intent(in) :: n, method
      real(dp), allocatable :: a(:, :), packed(:, :), l(:, :), d(:, :)
      integer :: ipiv(n, 2), perm(n), info, j

      allocate (a, source=random_skew(n))
      allocate (packed, source=a)
      allocate (l(n, n), d(n, n), source=0.0_dp)
      call skew_factor(packed, ipiv, info, method)
      call expect(info == pf_success, "skew_factor")
      perm = [(j, j=1, n)]
      do j = 1, n
         l(j, j) = 1
         l(j + 1:, j) = packed(j + 1:, j)
         if (mod(j, 2) == 0) d(j - 1, j) = packed(j - 1, j)
         if (j <= n - mod(n, 2)) call swap(perm, j, ipiv((j + 1)/2, 2 - mod(j, 2)))
      end do
      d = matmul(l, matmul(d - transpose(d), transpose(l))) - a(perm, perm)
      call expect(norm2(d) <= n*epsilon(1.0_dp)*norm2(a), "residual of skew_factor")
   end subroutine check_factors

   subroutine swap(perm, i, j)
      integer, intent(inout) :: perm(:)
      integer, intent(in) :: i, j

      if (i /= j) perm([i, j]) = perm([j, i])
   end subroutine swap

   subroutine check_range()
      real(sp) :: a(4, 4), pf, logabs
      complex(sp) :: z(4, 4), sign
      integer :: info

      a = 0
      a(1, 2) = 1.0e30_sp
      a(3, 4) = -1.0e30_sp
      z = cmplx(0, a, sp)
      call skew_pfaffian(a, pf, info)
      call expect(info == pf_out_of_range .and. pf < -huge(pf), "signed infinity")
      call skew_slogpf(z, sign, logabs, info, pf_householder)
      call expect(info == pf_success .and. abs(sign - 1) + abs(logabs - 60*log(10.0_sp)) < 1.0e-4_sp, "logarithm")
   end subroutine check_range

   subroutine check_errors()
      real(dp) :: a(4, 4), pf
      integer :: info, ipiv(4, 2)
      external :: pfaffianf

      a = 1
      call skew_pfaffian(a(:, :3), pf, info)
      call expect(info == pf_bad_argument .and. ieee_is_nan(pf), "not square")
      call skew_pfaffian(a, pf, info, 17)
      call expect(info == pf_bad_argument, "unknown method")
      call skew_factor(a, ipiv(:1, :), info)
      call expect(info == pf_bad_argument .and. all(a == 1), "short pivot array")
      call pfaffianf(a, 3, 4, ipiv, pf)
      call expect(ieee_is_nan(pf) .and. all(a == 1), "short leading dimension")
      a(2, 4) = pf
      call skew_pfaffian(a, pf, info)
      call expect(info == pf_not_finite .and. ieee_is_nan(pf), "NaN entry")
   end subroutine check_errors

end program library_contract

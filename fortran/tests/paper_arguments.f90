!> The Householder routines with the argument list of the paper's authors, linked without the library.
program paper_arguments
   use, intrinsic :: iso_fortran_env, only: dp => real64
   implicit none
   external :: pfaffianh, zpfaffianh
   complex(dp), parameter :: turn = (0.6_dp, 0.8_dp)
   real(dp) :: a(30, 30), b(30, 30)
   integer :: i, j

   a = 0
   do j = 2, 30
      a(:j - 1, j) = 1
   end do
   call check(a, 1.0_dp, "all ones")
   call check(a(:29, :29), 0.0_dp, "odd order")
   call check(a(:0, :0), 1.0_dp, "order 0")
   call check(-3*a(:2, :2), -3.0_dp, "order 2")
   call check(1.0e-20_dp*a(:6, :6), 1.0e-60_dp, "small entries")

   ! B A B^T has the Pfaffian det B, and this triangular B has one negative diagonal entry.
   b = 0
   do j = 1, 30
      b(j, j) = merge(-2, 1, j == 7)
      b(j + 1:, j) = [(sin(real(i*j, dp))/8, i=j + 1, 30)]
   end do
   call check(matmul(b, matmul(a - transpose(a), transpose(b))), -2.0_dp, "a congruence")
   a(4, :) = 0
   a(:, 4) = 0
   call check(a, 0.0_dp, "a zero row")

   a = 0
   do j = 1, 4
      a(2*j - 1, 2*j) = merge(1.0e200_dp, 1.0e-200_dp, j <= 2)
   end do
   call check(a(:8, :8), 1.0_dp, "blocks that need no reflection")

contains

   !> Of the upper triangle, real and turned by a phase, for each IH. A wrong IH gives NaN.
   subroutine check(upper, expected, what)
      real(dp), intent(in) :: upper(:, :), expected
      character(*), intent(in) :: what
      real(dp) :: sk(size(upper, 1) + 2, size(upper, 1)), work(size(sk, 1), size(sk, 2)), pf
      complex(dp) :: zsk(size(sk, 1), size(sk, 2)), zwork(size(sk, 1), size(sk, 2)), zpf
      logical :: right
      integer :: n, k, ih

      n = size(upper, 1)
      do ih = 1, 3
         sk = 0
         do k = 2, n
            sk(:k - 1, k) = upper(:k - 1, k)
            sk(k, :k - 1) = -upper(:k - 1, k)
         end do
         zsk = turn*sk
         call pfaffianh(sk, n + 2, n, pf, work, ih)
         call zpfaffianh(zsk, n + 2, n, zpf, zwork, ih)
         right = abs(pf - expected) + abs(zpf - expected*turn**(n/2)) <= 1.0e-11_dp*abs(expected)
         if (ih == 3) right = pf /= pf .and. zpf /= zpf
         if (right) cycle
         print "(3a, i0)", "FAILED: ", what, ", IH = ", ih
         error stop 1
      end do
   end subroutine check

end program paper_arguments

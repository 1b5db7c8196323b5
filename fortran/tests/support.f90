!> What the test programs share.
module test_support
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian, only: skew_pfaffian, pf_auto, pf_aitken, pf_householder, pf_success
   implicit none
   private
   public :: dp, expect, seed_random, random_skew, real_pfaffians, complex_pfaffians, routines

   character(*), parameter :: routines(5) = [character(15) :: "f77 Householder", "f77 Aitken", &
                                             "f90 Householder", "f90 Aitken", "f90 default"]
   integer, parameter :: methods(3:5) = [pf_householder, pf_aitken, pf_auto]

contains

   subroutine expect(condition, what)
      logical, intent(in) :: condition
      character(*), intent(in) :: what

      if (condition) return
      print "(2a)", "FAILED: ", what
      error stop 1
   end subroutine expect

   subroutine seed_random()
      integer :: n, k

      call random_seed(size=n)
      call random_seed(put=[(2011 + k, k=1, n)])
   end subroutine seed_random

   !> Scaled so that the Pfaffian is near 1.
   function random_skew(n) result(a)
      integer, intent(in) :: n
      real(dp), allocatable :: a(:, :)

      allocate (a(n, n))
      call random_number(a)
      a = (a - transpose(a))*sqrt(16.0_dp/n)
   end function random_skew

   !> By each of the routines. The FORTRAN 77 ones get a leading dimension beyond the order.
   function real_pfaffians(a) result(pf)
      real(dp), intent(in) :: a(:, :)
      real(dp) :: pf(5)
      real(dp), allocatable :: sk(:, :), work(:, :)
      integer :: ipiv(size(a, 1), 2), n, k, info
      external :: pfaffianf, pfaffianh  ! as a FORTRAN 77 program calls them

      n = size(a, 1)
      allocate (sk(n + 3, n), work(n, 2))
      sk(:n, :) = a
      call pfaffianh(sk, n + 3, n, work, pf(1))
      sk(:n, :) = a
      call pfaffianf(sk, n + 3, n, ipiv, pf(2))
      do k = 3, 5
         sk(:n, :) = a
         call skew_pfaffian(sk(:n, :), pf(k), info, methods(k))
         call expect(info == pf_success, routines(k))
      end do
   end function real_pfaffians

   function complex_pfaffians(a) result(pf)
      complex(dp), intent(in) :: a(:, :)
      complex(dp) :: pf(5)
      complex(dp), allocatable :: sk(:, :), work(:, :)
      integer :: ipiv(size(a, 1), 2), n, k, info
      external :: zpfaffianf, zpfaffianh

      n = size(a, 1)
      allocate (sk(n + 3, n), work(n, 2))
      sk(:n, :) = a
      call zpfaffianh(sk, n + 3, n, work, pf(1))
      sk(:n, :) = a
      call zpfaffianf(sk, n + 3, n, ipiv, pf(2))
      do k = 3, 5
         sk(:n, :) = a
         call skew_pfaffian(sk(:n, :), pf(k), info, methods(k))
         call expect(info == pf_success, routines(k))
      end do
   end function complex_pfaffians

end module test_support

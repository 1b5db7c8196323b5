! Entry points that describe the build and the machine, and get them ready.

subroutine has_avx2(answer)
   use pfaffian_host, only: host_has_avx2
   implicit none
   integer, intent(out) :: answer

   answer = host_has_avx2()
end subroutine has_avx2

subroutine blas_threads(count)
   use pfaffian_host, only: host_blas_threads
   implicit none
   integer, intent(out) :: count

   count = host_blas_threads()
end subroutine blas_threads

subroutine build_names(blas, compiler)
   use pfaffian_host, only: host_blas_name, compiler_name
   implicit none
   character(len=200), intent(out) :: blas, compiler

   blas = ""
   call host_blas_name(blas, len(blas))
   compiler = compiler_name
end subroutine build_names

subroutine room_for_threads(count, answer)
   use pfaffian_host, only: host_room_for_threads
   implicit none
   integer, intent(in) :: count
   integer, intent(out) :: answer

   answer = host_room_for_threads(count)
end subroutine room_for_threads

!> Raises the exception behind the last pf_interrupted of this thread.
subroutine raise_interruption()
   use pfaffian_host, only: host_raise_interruption
   implicit none

   call host_raise_interruption()
end subroutine raise_interruption

!> OpenBLAS claims its buffers and each thread's storage at their first use, and ends the process if
!> it cannot. So that happens on import, before memory can be short.
subroutine prepare_blas()
   use pfaffian_blas_d, only: gemm
   use pfaffian_host, only: host_blas_threads, host_guard_blas
   implicit none
   integer, parameter :: k = 128
   real(kind=8), parameter :: zero = 0
   real(kind=8), allocatable :: a(:, :), c(:, :)
   integer :: m, status

   call host_guard_blas()
   m = k*max(host_blas_threads(), 1)
   allocate (a(m, k), c(m, k), source=zero, stat=status)
   if (status == 0) call gemm("N", "N", m, k, k, zero + 1, a, m, a, m, zero, c, m)
end subroutine prepare_blas

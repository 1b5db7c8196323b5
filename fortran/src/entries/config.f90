! Entry points that describe the build and the machine, and get them ready.

subroutine thread_count(count)
   use pfaffian_host, only: count_threads
   implicit none
   integer, intent(out) :: count

   count = count_threads()
end subroutine thread_count

subroutine describe_build(text, compiler)
   use pfaffian_host, only: describe, compiler_name
   implicit none
   character(len=400), intent(out) :: text, compiler

   text = ""
   call describe(text, len(text))
   compiler = compiler_name
end subroutine describe_build

!> OpenBLAS claims its buffers and each thread's storage at their first use, and ends the process if
!> it cannot. So that happens on import, before memory can be short.
subroutine prepare_blas()
   use pfaffian_blas_d, only: gemm
   use pfaffian_host, only: count_threads
   implicit none
   integer, parameter :: k = 128
   real(kind=8), parameter :: zero = 0
   real(kind=8), allocatable :: a(:, :), c(:, :)
   integer :: m, status

   m = k*count_threads()
   allocate (a(m, k), c(m, k), source=zero, stat=status)
   if (status == 0) call gemm("N", "N", m, k, k, zero + 1, a, m, a, m, zero, c, m)
end subroutine prepare_blas

!> Entry points that describe the build and the machine, and get them ready.
module pfaffian_entries_machine
   use, intrinsic :: iso_c_binding, only: c_int, c_char, dp => c_double
   use pfaffian_blas_d, only: gemm
   use pfaffian_host, only: count_threads, describe, compiler_name, find_memory_limit => memory_limit
   implicit none
   private
   public :: thread_count, memory_limit, describe_build, prepare_blas

contains

   integer(c_int) function thread_count() bind(c, name="pfaffian_interface_thread_count")
      thread_count = count_threads()
   end function thread_count

   !> process  the folder of a process, such as /proc/self, ending in a null character
   real(dp) function memory_limit(process) bind(c, name="pfaffian_interface_memory_limit")
      character(kind=c_char, len=1), intent(in) :: process(*)

      memory_limit = find_memory_limit(process)
   end function memory_limit

   !> text  receives a line each: the compiler, the BLAS, the instruction set in use, and those that could be
   subroutine describe_build(text) bind(c, name="pfaffian_interface_describe_build")
      character(kind=c_char, len=1), intent(out) :: text(800)
      character(len(compiler_name) + 1), parameter :: line = compiler_name//achar(10)
      integer :: k

      do k = 1, len(line)
         text(k) = line(k:k)
      end do
      call describe(text(len(line) + 1:), size(text) - len(line))
   end subroutine describe_build

   !> OpenBLAS claims its buffers and each thread's storage at their first use, and ends the process if
   !> it cannot. So that happens on import, before memory can be short.
   subroutine prepare_blas() bind(c, name="pfaffian_interface_prepare_blas")
      integer, parameter :: k = 128
      real(dp), allocatable :: a(:, :), c(:, :)
      integer :: m, status

      m = k*count_threads()
      allocate (a(m, k), c(m, k), source=0.0_dp, stat=status)
      if (status == 0) call gemm("N", "N", m, k, k, 1.0_dp, a, m, a, m, 0.0_dp, c, m)
   end subroutine prepare_blas

end module pfaffian_entries_machine

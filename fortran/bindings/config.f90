! Entry points that describe the build and the machine.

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

!> The largest order that is evaluated without BLAS.
subroutine largest_small_order(n)
   use pfaffian_panel_d, only: small_order
   implicit none
   integer, intent(out) :: n

   n = small_order
end subroutine largest_small_order

!> Entry points for the plans of sparse matrices.
module pfaffian_entries_plans
   use, intrinsic :: iso_c_binding, only: c_int, c_ptr, c_null_ptr, c_loc, c_f_pointer, dp => c_double
   use pfaffian_arguments, only: sparse_input, sparse_limits
   use pfaffian_arrangement_d, only: plan_matrix
   use pfaffian_base, only: pf_success, pf_negate, pf_singular, allocation
   use pfaffian_load_sparse_d, only: load_sparse
   use pfaffian_plan, only: elimination_plan
   use pfaffian_sparse_matrix_d, only: sparse_matrix
   implicit none
   private
   public :: analyze, free_plan

contains

   !> starts, columns, sizes  a skew-symmetric matrix in compressed rows, counted from 0. Its entries guide the matching.
   !> plan                    receives a plan for its pattern, which free_plan frees
   !> peak                    receives how many numbers its fronts hold at most
   !> status                  pf_singular if it has no perfect matching
   subroutine analyze(n, entries, starts, columns, sizes, limits, plan, peak, status) bind(c, name="pfaffian_interface_analyze")
      integer(c_int), value, intent(in) :: n, entries
      integer(c_int), intent(in) :: starts(n + 1), columns(entries)
      real(dp), intent(in) :: sizes(entries)
      type(sparse_limits), intent(in) :: limits
      type(c_ptr), intent(out) :: plan
      real(dp), intent(out) :: peak
      integer(c_int), intent(out) :: status
      type(elimination_plan), pointer :: made
      type(sparse_matrix) :: matrix

      plan = c_null_ptr
      allocate (made, stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      plan = c_loc(made)
      call load_sparse(sparse_input(n, entries, layout=pf_negate), starts, columns, sizes, made%rows, matrix, status)
      if (status == pf_success) call plan_matrix(matrix, made, limits, status)
      if (status == pf_success .and. .not. made%has_matching) status = pf_singular
      peak = made%fronts%peak
   end subroutine analyze

   subroutine free_plan(plan) bind(c, name="pfaffian_interface_free_plan")
      type(c_ptr), value, intent(in) :: plan
      type(elimination_plan), pointer :: made
      integer :: status

      call c_f_pointer(plan, made)
      deallocate (made, stat=status)
   end subroutine free_plan

end module pfaffian_entries_plans

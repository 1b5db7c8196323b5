!> How a sparse matrix is to be eliminated: as a band or by fronts, and in which order.
module pfaffian_plan
   use, intrinsic :: iso_c_binding, only: c_null_char
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_arguments, only: sparse_limits
   use pfaffian_base, only: pf_success, pf_singular, allocation
   use pfaffian_graph_matching, only: match_perfectly
   use pfaffian_graph_plan, only: order_by_pairs
   use pfaffian_graph_search, only: order_by_levels
   use pfaffian_host, only: memory_limit
   use pfaffian_pattern, only: pattern, reorder, half_width
   use pfaffian_routes_d, only: widest_band
   use pfaffian_traversal, only: front_tree
   implicit none
   private
   public :: make_plan, find_matching, fits_in_memory

   !> A pattern in another order.
   type, public :: reordering
      type(pattern) :: rows
      !> As reorder gives them.
      integer, allocatable :: mirrors(:)
      integer :: parity = 1
   end type reordering

   type, public :: elimination_plan
      !> In the caller's order.
      type(pattern) :: rows
      !> Without one the Pfaffian is zero, whatever the entries are, and nothing more is planned.
      logical :: has_matching = .false.
      !> The rows in their order of elimination. It is not allocated if they can stay as they are.
      integer, allocatable :: order(:)
      type(reordering) :: ordered
      logical :: is_band = .false.
      type(front_tree) :: fronts
   end type elimination_plan

contains

   !> plan   on entry, it has its rows
   !> sizes  of the entries, in any measure. Large ones are preferred as pivots.
   subroutine make_plan(plan, sizes, limits, status)
      type(elimination_plan), intent(inout) :: plan
      real(dp), intent(in), contiguous :: sizes(0:)
      type(sparse_limits), intent(in) :: limits
      integer, intent(out) :: status
      integer, allocatable :: mate(:), by_pairs(:)
      real(dp), allocatable :: ordered_sizes(:)
      integer :: n, widest, k

      n = plan%rows%n
      widest = merge(widest_band, limits%widest_band, limits%widest_band < 0)
      plan%is_band = half_width(plan%rows) <= widest
      if (plan%is_band .or. mod(n, 2) == 1) then
         call find_matching(plan%rows, sizes, mate, plan%has_matching, status)
         return
      end if

      ! Besides finding a hidden band, this order puts neighbours near each other in memory.
      allocate (plan%order(n), by_pairs(n), ordered_sizes(0:size(sizes) - 1), stat=status)
      status = allocation(status)
      if (status == pf_success) call order_by_levels(n, plan%rows%starts, plan%rows%columns, plan%order, status)
      if (status == pf_success) call apply_order(plan, status)
      if (status /= pf_success) return
      do k = 0, size(sizes) - 1
         ordered_sizes(k) = sizes(plan%ordered%mirrors(k))
      end do
      call find_matching(plan%ordered%rows, ordered_sizes, mate, plan%has_matching, status)
      if (allocated(ordered_sizes)) deallocate (ordered_sizes)
      plan%is_band = half_width(plan%ordered%rows) <= widest
      if (plan%is_band .or. .not. plan%has_matching) return

      call order_by_pairs(n, plan%ordered%rows%starts, plan%ordered%rows%columns, mate, by_pairs, plan%fronts, status)
      if (status /= pf_success) return
      do k = 1, n
         by_pairs(k) = plan%order(by_pairs(k) + 1)
      end do
      call move_alloc(by_pairs, plan%order)
      call apply_order(plan, status)
   end subroutine make_plan

   subroutine apply_order(plan, status)
      type(elimination_plan), intent(inout) :: plan
      integer, intent(out) :: status

      call reorder(plan%rows, plan%order, plan%ordered%rows, plan%ordered%mirrors, plan%ordered%parity, status)
   end subroutine apply_order

   !> mate   each row's partner in a perfect matching
   !> found  whether there is one; false after an error too
   subroutine find_matching(rows, sizes, mate, found, status)
      type(pattern), intent(in) :: rows
      real(dp), intent(in), contiguous :: sizes(:)
      integer, allocatable, intent(out) :: mate(:)
      logical, intent(out) :: found
      integer, intent(out) :: status

      allocate (mate(rows%n), stat=status)
      status = allocation(status)
      if (mod(rows%n, 2) == 1) status = pf_singular
      if (status == pf_success) call match_perfectly(rows%n, rows%starts, rows%columns, sizes, mate, status)
      found = status == pf_success
      if (status == pf_singular) status = pf_success
   end subroutine find_matching

   !> Whether so many bytes are within the caller's limit, or else within that of the machine and the job.
   logical function fits_in_memory(bytes, limits)
      real(dp), intent(in) :: bytes
      type(sparse_limits), intent(in) :: limits
      ! Asking the system takes as long as eliminating a small lattice.
      real(dp), parameter :: surely_fits = 1.0e6_dp

      fits_in_memory = bytes <= merge(surely_fits, limits%memory, limits%memory < 0)
      if (.not. fits_in_memory .and. limits%memory < 0) fits_in_memory = bytes <= memory_limit("/proc/self"//c_null_char)
   end function fits_in_memory

end module pfaffian_plan

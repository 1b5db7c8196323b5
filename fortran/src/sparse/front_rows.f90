!> Which rows a front has. Rows count from 0, and the matrix is in compressed rows.
module pfaffian_front_rows
   use pfaffian_graph_search, only: is_hub
   implicit none
   private
   public :: list_rows, border_of, rows_before

   !> The rows that a front hands on. Its delayed rows come first, and the rest ascend.
   type, public :: row_list
      integer, allocatable :: rows(:)
      integer :: delayed = 0
   end type row_list

contains

   !> The first of the few nearly full rows at the end of a bordered matrix, or n if there are none.
   !>
   !> They sum up all the others, so they grow, and would delay every pivot. But like the right-hand
   !> sides of a system they pass that growth to no other row, so pivoting overlooks them.
   pure integer function border_of(n, starts) result(border)
      integer, intent(in) :: n, starts(0:n)
      integer, parameter :: widest = 64

      do border = 0, n - 1
         if (is_hub(n, starts, border)) exit
      end do
      if (border < n - widest) border = n
   end function border_of

   !> How many rows of a front count for its pivoting.
   pure integer function rows_before(border, rows, complete, m)
      integer, intent(in) :: border, complete, m, rows(m)

      rows_before = complete + count(rows(complete + 1:) < border)
   end function rows_before

   !> The rows of the front of first .. last: the delayed ones, its own, and then the rest in
   !> ascending order. So the rows of each child keep their order, and its triangle stays a lower one.
   !>
   !> place     zero on entry; on exit, where each row of the front stands in it
   !> complete  how many of the m rows may be pivots
   pure subroutine list_rows(starts, columns, first, last, children, place, rows, complete, m)
      integer, intent(in) :: starts(0:*), columns(0:*), first, last
      type(row_list), intent(in) :: children(:)
      integer, intent(inout) :: place(0:*), rows(*)
      integer, intent(out) :: complete, m
      integer :: c, i

      m = 0
      do c = 1, size(children)
         call add_new(children(c)%rows(:children(c)%delayed), -1, place, rows, m)
      end do
      do i = first, last
         m = m + 1
         rows(m) = i
      end do
      complete = m
      call add_new(columns(starts(first):starts(last + 1) - 1), last, place, rows, m)
      do c = 1, size(children)
         call add_new(children(c)%rows, last, place, rows, m)
      end do
      call sort(rows(complete + 1:m))
      do i = 1, m
         place(rows(i)) = i
      end do
   end subroutine list_rows

   pure subroutine add_new(candidates, above, place, rows, m)
      integer, intent(in) :: candidates(:), above
      integer, intent(inout) :: place(0:*), rows(*), m
      integer :: k

      do k = 1, size(candidates)
         if (candidates(k) <= above .or. place(candidates(k)) > 0) cycle
         m = m + 1
         rows(m) = candidates(k)
         place(candidates(k)) = m
      end do
   end subroutine add_new

   !> Shell's method: the lists are short, and made of sorted runs.
   pure subroutine sort(x)
      integer, intent(inout) :: x(:)
      integer :: gap, i, j, held

      gap = size(x)
      do while (gap > 1)
         gap = gap/3 + 1
         do i = gap + 1, size(x)
            held = x(i)
            do j = i, gap + 1, -gap
               if (x(j - gap) <= held) exit
               x(j) = x(j - gap)
            end do
            x(j) = held
         end do
      end do
   end subroutine sort

end module pfaffian_front_rows

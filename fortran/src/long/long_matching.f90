!> Draws a perfect matching from what a sweep has kept, in any arithmetic, from the last front to the first.
!>
!> A front is the sum of its own edges and of what its children handed on. Its Pfaffian is linear in each row, so each part r of
!> row i has the chance r . X(:, i), where X is the inverse. The part that is drawn replaces the row, and X is updated. A row that
!> draws a child is left for that child to match.
module pfaffian_long_matching
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use pfaffian_arithmetic, only: convert, rounded
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_long_front, only: addend, incoming, left, right, one, reciprocal, start_product, open_front, add, set, &
                                  find_reciprocal, allow_interruption_at_times
   use pfaffian_long_inverse, only: mirror
   use pfaffian_long_sweep, only: exact_matrix, exact_front, sweep_result, convert_own_rows, add_remainder
   use pfaffian_product_z, only: to_value
   use pfaffian_traversal, only: eliminate_complete_rows
   implicit none
   private
   public :: draw_matching

   !> What a draw has seen of its chances.
   type, public :: draw_record
      !> The logarithms of the product of those that were taken, and of the modulus of the matching's term.
      real(dp) :: log_chance = 0, log_term = 0
      !> The greatest distance of a row's sum from 1, and of a chance from the positive numbers.
      !> The first is huge if the draw failed.
      real(dp) :: defect = 0, negativity = 0
   end type draw_record

   !> Its first rows are the active ones, which it or its children must match. As many more border them, and receive X.
   type, extends(exact_front) :: drawing_front
      type(sweep_result), pointer :: swept => null()
      type(draw_record) :: record
      !> For each row of the matrix: the front that must match it, or 0 once that is done, and its uniform number.
      integer, allocatable :: owners(:)
      real(dp), allocatable :: uniforms(:)
      integer, allocatable :: active(:)
      !> Each is an entry of the matrix, counted from 1, or minus the number of a child.
      integer, allocatable :: parts_of_row(:)
      real(dp), allocatable :: chances(:)
      type(addend), allocatable :: addends(:)
   end type drawing_front

contains

   !> uniforms  one number from 0 to 1 for each row
   !> partners  receives that of each row, counted from 0
   subroutine draw_matching(matrix, swept, uniforms, partners, record, status)
      type(exact_matrix), intent(in) :: matrix
      type(sweep_result), intent(in), target :: swept
      real(dp), intent(in) :: uniforms(:)
      integer, intent(out) :: partners(0:), status
      type(draw_record), intent(out) :: record
      type(drawing_front), target :: f
      integer :: n, k, i

      n = matrix%rows%n
      f%matrix = matrix
      f%swept => swept
      allocate (f%owners(0:n - 1), f%place(0:n - 1), f%rows(2*n), f%active(n), f%parts_of_row(2*n), source=0, stat=status)
      if (status == 0) allocate (f%uniforms(0:n - 1), f%chances(2*n), f%addends(n), stat=status)
      status = allocation(status)
      if (status == pf_success) call start_product(f, swept%numbers, matrix%parts, status)
      if (status /= pf_success) return
      f%uniforms(:) = uniforms
      do k = size(swept%history), 1, -1
         call list_active_rows(f, k)
         if (f%m > 0) call invert_active_rows(f, status)
         do i = 1, f%complete
            if (status /= pf_success .or. f%record%defect >= 1) exit
            if (f%owners(f%active(i)) == k) call draw_row(f, i, partners)
            call allow_interruption_at_times(f, status)
         end do
         if (status /= pf_success .or. f%record%defect >= 1) exit
         do i = 1, f%complete
            f%place(f%active(i)) = 0
         end do
      end do
      record = f%record
   end subroutine draw_matching

   !> In the order in which the sweep assembled them: those that children delayed, the front's own, and the rest.
   subroutine list_active_rows(f, k)
      type(drawing_front), intent(inout) :: f
      integer, intent(in) :: k
      integer :: child, i

      f%number = k
      f%first_row = 0
      if (k > 1) f%first_row = f%matrix%fronts%ends(k - 1)
      f%last_row = f%matrix%fronts%ends(k) - 1
      f%complete = 0
      associate (history => f%swept%history)
         child = history(k)%last_child
         do while (child > 0)
            do i = history(child)%done + 1, size(history(child)%rows)
               if (history(child)%rows(i) < f%first_row) call activate(history(child)%rows(i))
            end do
            child = history(child)%sibling
         end do
         do i = f%first_row, f%last_row
            call activate(i)
         end do
         do i = 1, size(history(k)%rows)
            if (history(k)%rows(i) > f%last_row .and. f%owners(history(k)%rows(i)) == k) call activate(history(k)%rows(i))
         end do
      end associate
      f%m = 2*f%complete

   contains

      subroutine activate(row)
         integer, intent(in) :: row

         f%complete = f%complete + 1
         f%active(f%complete) = row
         f%place(row) = f%complete
         f%owners(row) = k
      end subroutine activate

   end subroutine list_active_rows

   !> The inverse is the Schur complement that an identity in the border leaves.
   subroutine invert_active_rows(f, status)
      type(drawing_front), intent(inout), target :: f
      integer, intent(out) :: status
      integer :: m, child, i

      m = f%complete
      call open_front(f, status)
      if (status == pf_success) call convert_own_rows(f, f%matrix%rows, status)
      if (status /= pf_success) return
      child = f%swept%history(f%number)%last_child
      do while (child > 0)
         associate (handed => f%swept%history(child))
            call add_remainder(f, f%place, handed%rows(handed%done + 1:), f%swept%remainders(child)%a)
            child = handed%sibling
         end associate
      end do
      do i = 1, m
         f%a(:, m + i, :, i) = f%a(:, 1, :, one)
      end do
      f%inner = m
      f%done = 0
      f%panel_start = 1
      call eliminate_complete_rows(f, status)
      call f%apply_panel(status)
      if (f%done < m) f%record%defect = huge(1.0_dp)
      do i = m + 1, f%m
         f%a(:, i, :, i) = 0
         call mirror(f%numbers, f%a(:, :, :, 1:), i + 1, f%m, i)
      end do
   end subroutine invert_active_rows

   subroutine draw_row(f, i, partners)
      type(drawing_front), intent(inout), target :: f
      integer, intent(in) :: i
      integer, intent(inout) :: partners(0:)
      integer :: row, count, chosen, child, e

      row = f%active(i)
      count = 0
      do e = f%matrix%rows%starts(row) + 1, f%matrix%rows%starts(row + 1)
         associate (other => f%matrix%rows%columns(e - 1))
            if (row >= f%first_row .and. row <= f%last_row .and. other > row .and. f%owners(other) == f%number) call offer(e)
         end associate
      end do
      child = f%swept%history(f%number)%last_child
      do while (child > 0)
         if (any(f%swept%history(child)%rows == row)) call offer(-child)
         child = f%swept%history(child)%sibling
      end do

      chosen = count
      if (count > 1) call choose(f, i, count, chosen)
      if (chosen == 0) f%record%defect = huge(1.0_dp)
      if (chosen == 0) return
      e = f%parts_of_row(chosen)
      f%owners(row) = max(-e, 0)
      if (e > 0) then
         partners(row) = f%matrix%rows%columns(e - 1)
         partners(partners(row)) = row
         f%owners(partners(row)) = 0
         f%record%log_term = f%record%log_term + log(abs(cmplx(f%matrix%values(1, e, 1), sum(f%matrix%values(2:, e, 1)), dp)))
      end if
      if (count > 1) call replace_row(f, i, e)

   contains

      subroutine offer(part)
         integer, intent(in) :: part

         count = count + 1
         f%parts_of_row(count) = part
      end subroutine offer

   end subroutine draw_row

   !> The row's uniform number is stretched to be uniform again, since a child may need it.
   !>
   !> chosen  0 if no chance is positive
   subroutine choose(f, i, count, chosen)
      type(drawing_front), intent(inout), target :: f
      integer, intent(in) :: i, count
      integer, intent(out) :: chosen
      complex(dp) :: chance, total
      integer :: k

      total = 0
      do k = 1, count
         call multiply_by_inverse(f, i, f%parts_of_row(k), f%complete + i, f%complete + i)
         chance = -to_value(rounded(f%numbers, f%a(:, f%complete + i, :, right)))
         f%chances(k) = max(real(chance), 0.0_dp)
         f%record%negativity = max(f%record%negativity, abs(chance - f%chances(k)))
         total = total + chance
      end do
      chosen = 0
      if (.not. abs(total - 1) < 0.5_dp) return
      f%record%defect = max(f%record%defect, abs(total - 1))
      associate (uniform => f%uniforms(f%active(i)))
         uniform = uniform*sum(f%chances(:count))
         do k = 1, count
            if (f%chances(k) == 0) cycle
            if (chosen > 0) uniform = uniform - f%chances(chosen)
            chosen = k
            if (uniform < f%chances(k)) exit
         end do
         uniform = min(uniform/f%chances(chosen), 1.0_dp)
      end associate
      call multiply_by_inverse(f, i, f%parts_of_row(chosen), f%complete + i, f%complete + i)
      f%record%log_chance = f%record%log_chance + log(abs(to_value(rounded(f%numbers, f%a(:, f%complete + i, :, right)))))
   end subroutine choose

   !> Puts the rows first .. last of X r in the right column. r is a part of row i, without the rows that have gone elsewhere.
   subroutine multiply_by_inverse(f, i, part, first, last)
      type(drawing_front), intent(inout), target :: f
      integer, intent(in) :: i, part, first, last
      integer :: count, p, q

      if (part > 0) then
         associate (other => f%matrix%rows%columns(part - 1), shifts => f%matrix%shifts)
            do p = 1, f%parts
               call convert(f%numbers, 1, [f%matrix%values(p, part, 1)], [int(shifts(f%active(i)), int64) + shifts(other)], &
                            f%a(1, 1, p, incoming))
            end do
            call set(f, first, last, [addend(f%complete + f%place(other), 1, incoming, 1)], right)
         end associate
         return
      end if
      count = 0
      associate (rows => f%swept%history(-part)%rows(f%swept%history(-part)%done + 1:), a => f%swept%remainders(-part)%a)
         do p = 1, size(rows) - 1
            if (rows(p) == f%active(i)) exit
         end do
         do q = 1, size(rows)
            if (q == p .or. all(f%owners(rows(q)) /= [f%number, -part])) cycle
            count = count + 1
            f%a(:, count, :, incoming) = a(:, max(p, q), :, min(p, q))
            f%addends(count) = addend(f%complete + f%place(rows(q)), count, incoming, sign(1, p - q))
         end do
      end associate
      call set(f, first, last, f%addends(:count), right)
   end subroutine multiply_by_inverse

   !> X gains u y^T - y u^T, where u is its column i over the chance, and y is X r with 1 added in row i.
   subroutine replace_row(f, i, part)
      type(drawing_front), intent(inout), target :: f
      integer, intent(in) :: i, part
      integer :: m, j

      m = f%complete
      call multiply_by_inverse(f, i, part, m + 1, f%m)
      call find_reciprocal(f, m + i, right)
      call set(f, m + 1, f%m, [addend(m + i, 1, reciprocal, -1)], left)
      f%a(:, m + i, :, incoming) = f%a(:, 1, :, one)
      call add(f, f%numbers, m + i, m + i, [addend(incoming, 1, one, 1)], right)
      do j = m + 1, f%m
         if (f%owners(f%active(j - m)) == 0) cycle
         call add(f, f%numbers, m + 1, f%m, [addend(left, j, right, 1), addend(right, j, left, -1)], j)
      end do
      f%multiplications = f%multiplications + 2*real(m*f%parts, dp)**2
   end subroutine replace_row

end module pfaffian_long_matching

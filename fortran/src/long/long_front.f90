!> Aitken elimination within one dense front, in any arithmetic. The pivoting is that of front.fypp.
!>
!> A complex column is two real ones, so the arithmetics need only real operations.
module pfaffian_long_front
   use, intrinsic :: iso_c_binding, only: c_loc
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use pfaffian_arguments, only: outcome
   use pfaffian_arithmetic, only: arithmetic, term, most_terms, no_size, convert, combine, negate, invert, measure, &
                                  approximate, long_matrix, rounded
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_host, only: allow_interruption
   use pfaffian_product_z, only: scaled_product, undefined
   use pfaffian_threads, only: divisible_work, share_among_threads
   use pfaffian_traversal, only: front, swap, leftmost
   implicit none
   private
   public :: start_product, open_front, add_incoming, negate_rows, current_product, form_panel, add, set
   public :: find_reciprocal, allow_interruption_at_times

   ! Columns before the first: one that is being assembled, the two of the next pivot, and single
   ! numbers in their first row.
   integer, parameter, public :: incoming = 0, left = -1, right = -2, one = -3, product = -4, reciprocal = -5
   integer, parameter :: scratch = -6, other = -7

   integer, parameter :: panel_width = most_terms/2

   ! The base-2 logarithm of the largest multiplier to accept.
   real(dp), parameter :: slack = 3

   ! Work between two chances for an interruption, about a millisecond.
   real(dp), parameter :: uninterrupted_work = 1.0e6_dp

   type, extends(front), abstract, public :: long_front
      type(arithmetic) :: numbers
      integer :: parts = 1
      !> a(:, i, part, j), for i > j, is a part of the entry (i, j).
      integer(int64), allocatable :: a(:, :, :, :)
      real(dp), allocatable :: sizes(:)
      !> The product of the pivots is 2**power times the number in its column.
      integer(int64) :: power = 0
      logical :: left_the_range = .false.
      !> Real multiplications so far, and at the last chance for an interruption.
      real(dp) :: multiplications = 0, at_last_chance = 0
   contains
      procedure :: try_pivot
      procedure :: apply_panel
      procedure :: exchange
   end type long_front

   !> The columns of a front after its panel.
   type, extends(divisible_work) :: column_updates
      class(long_front), pointer :: f => null()
   contains
      procedure :: run => update_columns
   end type column_updates

   !> A column times sign times the number in (row, weight_column).
   type, public :: addend
      integer :: column, row, weight_column, sign
   end type addend

contains

   !> parts  1 for real numbers and 2 for complex ones
   subroutine start_product(f, numbers, parts, status)
      class(long_front), intent(inout), target :: f
      type(arithmetic), intent(in) :: numbers
      integer, intent(in) :: parts
      integer, intent(out) :: status

      f%numbers = numbers
      f%parts = parts
      allocate (f%a(numbers%words, 1, parts, other:0), source=0_int64, stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      call convert(numbers, 1, [1.0_dp], [0_int64], f%a(:, 1, 1, one))
      f%a(:, 1, :, product) = f%a(:, 1, :, one)
   end subroutine start_product

   !> Replaces the numbers of the last front with zeros for this one.
   subroutine open_front(f, status)
      class(long_front), intent(inout), target :: f
      integer, intent(out) :: status
      integer(int64), allocatable :: a(:, :, :, :)
      integer :: j, part

      if (allocated(f%sizes)) deallocate (f%sizes)
      allocate (a(f%numbers%words, f%m, f%parts, other:f%m), f%sizes(f%m), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      a(:, 1, :, product:one) = f%a(:, 1, :, product:one)
      call move_alloc(a, f%a)
      do j = 1, f%m - 1
         do part = 1, f%parts
            call clear(f%numbers%words*(f%m - j), f%a(1, j + 1, part, j))
         end do
      end do
   end subroutine open_front

   !> Adds the incoming column to column j, below the diagonal.
   subroutine add_incoming(f, j)
      class(long_front), intent(inout), target :: f
      integer, intent(in) :: j

      if (all(f%a(1, j + 1:, :, j) == 0)) then
         call copy(f, j + 1, f%m, incoming, j)
      else
         call add(f, f%numbers, j + 1, f%m, [addend(incoming, 1, one, 1)], j)
      end if
   end subroutine add_incoming

   subroutine try_pivot(f, status)
      class(long_front), intent(inout), target :: f
      integer, intent(inout) :: status

      call try_pivot_at(f, f%done + 1)
      if (f%done - f%panel_start + 1 >= panel_width) call apply_panel(f, status)
      call allow_interruption_at_times(f, status)
   end subroutine try_pivot

   subroutine try_pivot_at(f, k)
      class(long_front), intent(inout), target :: f
      integer, value, intent(in) :: k
      real(dp) :: best
      integer :: p

      call bring_up_to_date(f, k, left)
      p = k + maxloc(f%sizes(k + 1:f%complete), dim=1)
      best = f%sizes(p)
      if (.not. (best > no_size .and. best + slack >= maxval(f%sizes(k + 1:f%inner)))) return
      call swap(f, k + 1, p)
      call bring_up_to_date(f, k + 1, right)
      if (.not. maxval(f%sizes(k + 2:f%inner)) <= max(best, 1.0_dp) + slack) then
         call swap(f, k + 1, p)
         return
      end if

      if (p /= k + 1) call swap_in_column(f, k + 1, p, left)
      call copy(f, k + 1, k + 1, left, k)
      call multiply_product(f, k + 1, left, -1)
      call keep_in_range(f)
      f%done = k + 1
      if (f%done == f%m) return
      call find_reciprocal(f, k + 1, left)
      call set(f, k + 2, f%m, [addend(left, 1, reciprocal, 1)], k)
      call copy(f, k + 2, f%m, right, k + 1)
   end subroutine try_pivot_at

   !> Puts column j with the panel applied in the column `to`, and measures it.
   subroutine bring_up_to_date(f, j, to)
      class(long_front), intent(inout), target :: f
      integer, intent(in) :: j, to
      integer :: part

      if (j == f%m) return
      call copy(f, j + 1, f%m, j, to)
      call add_pending(f, f%numbers, j, to)
      f%multiplications = f%multiplications + pending_work(f, j) + (f%m - j)
      f%sizes(j + 1:) = no_size
      do part = 1, f%parts
         call measure(f%numbers, f%m - j, f%a(1, j + 1, part, to), f%sizes(j + 1))
      end do
   end subroutine bring_up_to_date

   !> Adds the pending updates of column j to the column `to`.
   !>
   !> numbers  the arithmetic of f, or a copy with noise of its own
   subroutine add_pending(f, numbers, j, to)
      class(long_front), intent(inout), target :: f
      type(arithmetic), intent(inout) :: numbers
      integer, intent(in) :: j, to
      type(addend) :: addends(panel_width)
      integer :: l

      do l = f%panel_start, f%done, 2
         addends(l - f%panel_start + 1) = addend(l, j, l + 1, 1)
         addends(l - f%panel_start + 2) = addend(l + 1, j, l, -1)
      end do
      call add(f, numbers, j + 1, f%m, addends(:f%done - f%panel_start + 1), to)
   end subroutine add_pending

   subroutine apply_panel(f, status)
      class(long_front), intent(inout), target :: f
      integer, intent(inout) :: status
      type(outcome) :: found
      real(dp) :: work
      integer :: j

      work = 0
      do j = f%done + 1, f%m - 1
         work = work + pending_work(f, j)
      end do
      if (work > 0 .and. status == pf_success) then
         ! A product of two words takes a nanosecond or so.
         call share_among_threads(column_updates(f), f%m - f%done - 1, 1, work*f%numbers%words**2/(f%m - f%done), .true., found)
         status = found%status
         f%multiplications = f%multiplications + work
         f%numbers%drawn = f%numbers%drawn + f%m*noise_for_column(f)
      end if
      f%panel_start = f%done + 1
   end subroutine apply_panel

   subroutine update_columns(work, first, last, found)
      class(column_updates), intent(in) :: work
      integer, intent(in) :: first, last
      type(outcome), intent(out) :: found
      type(arithmetic) :: numbers
      integer :: j

      numbers = work%f%numbers
      do j = work%f%done + first, work%f%done + last
         numbers%drawn = work%f%numbers%drawn + j*noise_for_column(work%f)
         if (any(work%f%a(1, j, :, work%f%panel_start:work%f%done) /= 0)) call add_pending(work%f, numbers, j, j)
      end do
      found = outcome()
   end subroutine update_columns

   !> Each column has its own stretch of random numbers, so that no result depends on the threads.
   pure integer(int64) function noise_for_column(f)
      class(long_front), intent(in) :: f

      noise_for_column = f%parts*(f%m + 8_int64)
   end function noise_for_column

   !> The real multiplications that the pending updates of column j take.
   pure real(dp) function pending_work(f, j)
      class(long_front), intent(in) :: f
      integer, intent(in) :: j

      pending_work = count(f%a(1, j, :, f%panel_start:f%done) /= 0)*real(f%parts*(f%m - j), dp)
   end function pending_work

   subroutine allow_interruption_at_times(f, status)
      class(long_front), intent(inout) :: f
      integer, intent(inout) :: status

      if ((f%multiplications - f%at_last_chance)*f%numbers%words**2 < uninterrupted_work) return
      f%at_last_chance = f%multiplications
      call allow_interruption(status)
   end subroutine allow_interruption_at_times

   !> Adds the addends to the rows first .. last of a column. Without any, it adds only noise.
   subroutine add(f, numbers, first, last, addends, to)
      class(long_front), intent(inout), target :: f
      type(arithmetic), intent(inout) :: numbers
      integer, intent(in) :: first, last, to
      type(addend), intent(in) :: addends(:)
      type(term) :: terms(most_terms)
      integer :: part, from, weight_part, l, count

      do part = 1, f%parts
         count = 0
         do from = 1, f%parts
            weight_part = merge(1, 2, from == part)
            do l = 1, size(addends)
               associate (x => addends(l))
                  if (f%a(1, x%row, weight_part, x%weight_column) == 0) cycle
                  count = count + 1
                  terms(count) = term(c_loc(f%a(1, first, from, x%column)), c_loc(f%a(1, x%row, weight_part, x%weight_column)), &
                                      merge(-x%sign, x%sign, from > part))
               end associate
               if (count < most_terms .or. (l == size(addends) .and. from == f%parts)) cycle
               call combine(numbers, last - first + 1, count, terms, f%a(1, first, part, to))
               count = 0
            end do
         end do
         call combine(numbers, last - first + 1, count, terms, f%a(1, first, part, to))
      end do
   end subroutine add

   subroutine set(f, first, last, addends, to)
      class(long_front), intent(inout), target :: f
      integer, intent(in) :: first, last, to
      type(addend), intent(in) :: addends(:)
      integer :: part

      do part = 1, f%parts
         call clear(f%numbers%words*(last - first + 1), f%a(1, first, part, to))
      end do
      call add(f, f%numbers, first, last, addends, to)
   end subroutine set

   subroutine copy(f, first, last, from, to)
      class(long_front), intent(inout), target :: f
      integer, intent(in) :: first, last, from, to
      integer :: part

      do part = 1, f%parts
         call copy_words(f%numbers%words*(last - first + 1), f%a(1, first, part, from), f%a(1, first, part, to))
      end do
   end subroutine copy

   pure subroutine copy_words(count, x, y)
      integer, intent(in) :: count
      integer(int64), intent(in) :: x(count)
      integer(int64), intent(out) :: y(count)

      y = x
   end subroutine copy_words

   pure subroutine clear(count, x)
      integer, intent(in) :: count
      integer(int64), intent(out) :: x(count)

      x = 0
   end subroutine clear

   subroutine exchange(f, i, j)
      class(long_front), intent(inout), target :: f
      integer, intent(in) :: i, j
      integer(int64) :: down, across, below
      integer :: part, first

      first = leftmost(f)
      down = f%numbers%words
      below = (f%m - j)*down
      across = size(f%a(:, :, :, 1), kind=int64)
      call negate_rows(f, i + 1, j, i)
      do part = 1, f%parts
         call swap_numbers(down, i - first, f%a(1, i, part, first), across, f%a(1, j, part, first), across)
         call swap_numbers(down, j - i - 1, f%a(1, i + 1, part, i), down, f%a(1, j, part, i + 1), across)
         if (j < f%m) call swap_numbers(below, 1, f%a(1, j + 1, part, i), below, f%a(1, j + 1, part, j), below)
      end do
      call negate_rows(f, i + 1, j - 1, i)
   end subroutine exchange

   !> panel  receives the eliminated columns as long_inverse.f90 takes them: each (u, v) becomes (-v / pivot, u)
   subroutine form_panel(f, panel, status)
      class(long_front), intent(inout), target :: f
      type(long_matrix), intent(out) :: panel
      integer, intent(out) :: status
      integer :: k

      allocate (panel%a(f%numbers%words, f%m, f%parts, f%done), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      do k = 1, f%done, 2
         call find_reciprocal(f, k + 1, k)
         panel%a(:, k, :, k) = f%a(:, 1, :, reciprocal)
         if (k + 1 == f%m) exit
         call set(f, k + 2, f%m, [addend(k + 1, 1, reciprocal, -1)], left)
         panel%a(:, k + 2:, :, k) = f%a(:, k + 2:, :, left)
         panel%a(:, k + 2:, :, k + 1) = f%a(:, k + 2:, :, k)
      end do
   end subroutine form_panel

   !> Negates the rows first .. last of one column.
   subroutine negate_rows(f, first, last, column)
      class(long_front), intent(inout), target :: f
      integer, intent(in) :: first, last, column
      integer :: part

      do part = 1, f%parts
         call negate(f%numbers, last - first + 1, f%a(1, first, part, column))
      end do
   end subroutine negate_rows

   pure subroutine swap_in_column(f, i, j, column)
      class(long_front), intent(inout) :: f
      integer, intent(in) :: i, j, column
      integer(int64) :: words, step

      words = f%numbers%words
      step = words*size(f%a, 2)
      call swap_numbers(words, f%parts, f%a(1, i, 1, column), step, f%a(1, j, 1, column), step)
   end subroutine swap_in_column

   !> x and y each hold count numbers, which lie a step apart.
   pure subroutine swap_numbers(words, count, x, x_step, y, y_step)
      integer(int64), intent(in) :: words, x_step, y_step
      integer, intent(in) :: count
      integer(int64), intent(inout) :: x(x_step, *), y(y_step, *)
      integer(int64) :: held, word
      integer :: k

      do k = 1, count
         do word = 1, words
            held = x(word, k)
            x(word, k) = y(word, k)
            y(word, k) = held
         end do
      end do
   end subroutine swap_numbers

   !> Of the number in (row, column).
   subroutine find_reciprocal(f, row, column)
      class(long_front), intent(inout), target :: f
      integer, intent(in) :: row, column
      ! Two doubles have no noise below 2**-470. A square near that would give every run a reciprocal of nothing.
      real(dp), parameter :: least_square = 2.0_dp**(-360)
      integer(int64) :: unused

      if (f%parts == 1) then
         call invert(f%numbers, f%a(1, row, 1, column), f%a(1, 1, 1, reciprocal))
         return
      end if
      ! The conjugate over the squared modulus.
      call set(f, 1, 1, [addend(one, row, column, 1)], other)
      call negate(f%numbers, 1, f%a(1, 1, 2, other))
      call set(f, 1, 1, [addend(other, row, column, 1)], reciprocal)
      if (.not. approximate(f%numbers, f%a(1, 1, 1, reciprocal), unused) >= least_square) f%left_the_range = .true.
      call invert(f%numbers, f%a(1, 1, 1, reciprocal), f%a(1, 1, 1, scratch))
      f%a(:, 1, 2, scratch) = 0
      call set(f, 1, 1, [addend(other, 1, scratch, 1)], reciprocal)
   end subroutine find_reciprocal

   !> By sign times the number in (row, column).
   subroutine multiply_product(f, row, column, sign)
      class(long_front), intent(inout), target :: f
      integer, intent(in) :: row, column, sign

      call copy(f, 1, 1, product, other)
      call set(f, 1, 1, [addend(other, row, column, sign)], product)
   end subroutine multiply_product

   !> Doubles need the exponent of the product taken out.
   subroutine keep_in_range(f)
      class(long_front), intent(inout), target :: f
      real(dp), parameter :: near = 2.0_dp**64, far = 2.0_dp**400
      real(dp) :: size
      integer(int64) :: unused
      integer :: part

      size = 0
      do part = 1, f%parts
         size = size + abs(approximate(f%numbers, f%a(1, 1, part, product), unused))
      end do
      if (size > 1/near .and. size < near) return
      f%left_the_range = f%left_the_range .or. .not. (size > 1/far .and. size < far)
      if (f%left_the_range) return
      f%a(:, 1, :, scratch) = 0
      call convert(f%numbers, 1, [1.0_dp], [-int(exponent(size), int64)], f%a(1, 1, 1, scratch))
      call multiply_product(f, 1, scratch, 1)
      f%power = f%power + exponent(size)
   end subroutine keep_in_range

   !> The product of the pivots so far, without the sign of the exchanges.
   type(scaled_product) function current_product(f) result(found)
      class(long_front), intent(in) :: f

      found = rounded(f%numbers, f%a(:, 1, :, product))
      found%power = found%power + f%power
      if (f%left_the_range) found = undefined()
   end function current_product

end module pfaffian_long_front

! Entry points for the pattern of a sparse matrix, in compressed rows that count from 0.

subroutine match_perfectly(n, starts, entries, neighbours, weights, mate, status)
   use pfaffian_graph_matching, only: match => match_perfectly
   implicit none
   !f2py threadsafe
   !f2py intent(hide) n, entries
   integer, intent(in) :: n, starts(n + 1), entries, neighbours(entries)
   real(kind=8), intent(in) :: weights(entries)
   integer, intent(out) :: mate(n), status

   call match(n, starts, neighbours, weights, mate, status)
end subroutine match_perfectly

subroutine order_by_levels(n, starts, entries, neighbours, order, status)
   use pfaffian_graph_search, only: by_levels => order_by_levels
   implicit none
   !f2py threadsafe
   !f2py intent(hide) n, entries
   integer, intent(in) :: n, starts(n + 1), entries, neighbours(entries)
   integer, intent(out) :: order(n), status

   call by_levels(n, starts, neighbours, order, status)
end subroutine order_by_levels

subroutine plan_elimination(n, starts, entries, neighbours, mate, order, fronts, ends, children, peak, status)
   use pfaffian_graph_plan, only: plan => plan_elimination
   implicit none
   !f2py threadsafe
   !f2py intent(hide) n, entries
   integer, intent(in) :: n, starts(n + 1), entries, neighbours(entries), mate(n)
   integer, intent(out) :: order(n), fronts, ends(n/2), children(n/2), status
   real(kind=8), intent(out) :: peak

   call plan(n, starts, neighbours, mate, order, fronts, ends, children, peak, status)
end subroutine plan_elimination

subroutine reorder_rows(n, starts, entries, neighbours, order, new_starts, new_neighbours, mirrors, parity, status)
   use pfaffian_graph_rows, only: reorder
   implicit none
   !f2py threadsafe
   !f2py intent(hide) n, entries
   integer, intent(in) :: n, starts(n + 1), entries, neighbours(entries), order(n)
   integer, intent(out) :: new_starts(n + 1), new_neighbours(entries), mirrors(entries), parity, status

   call reorder(n, starts, neighbours, order, new_starts, new_neighbours, mirrors, parity, status)
end subroutine reorder_rows

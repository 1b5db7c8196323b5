C     WARNING: the paper's authors call their own routine as
C     ZPfaffianH(SK, LDS, N, Pf, WORK, IH).  Such a call links to this
C     one, gives a wrong value and overwrites memory.  For it, compile
C     fortran/compat/paper_householder.f instead.
C
C     Pfaffian of a complex skew-symmetric matrix A by Householder
C     tridiagonalization:  A = Q T Q^T,  Q = P(1) P(2) ... P(N-2),
C     P(k) = I - 2 u(k) u(k)^H.
C     Gonzalez-Ballestero, Robledo and Bertsch, Comput. Phys. Commun.
C     182 (2011) 2213, section 2.1.  This file needs only BLAS.
C
C     SK    On entry, A in the strict upper triangle; nothing else is
C           read.  On exit, T(k,k+1) in SK(k,k+1), and the unit vector
C           u(k) in SK(k+1:N,k), or zero if P(k) was not needed.
C     LDS   The leading dimension of SK, at least N.
C     N     The order of A.
C     Work  Workspace.
C     Pf    On exit, the Pfaffian.  NaN after a bad argument, or if an
C           entry is not finite.
      SUBROUTINE ZPfaffianH(SK, LDS, N, Work, Pf)
      IMPLICIT NONE
      INTEGER LDS, N
      DOUBLE COMPLEX SK(LDS,*), Work(N,2), Pf
      INTEGER I, J, K, M
      DOUBLE PRECISION Scal
      DOUBLE COMPLEX Beta, Zero, One, Two
      PARAMETER (Zero = 0D0, One = 1D0, Two = 2D0)
      EXTERNAL ZGEMV, ZGERU

      CALL ZPfHScale(SK, LDS, N, Scal)
      Pf = Scal
      IF (Scal .NE. Scal) RETURN
      Pf = One
C     BLAS has no skew-symmetric routines, so fill the whole square.
      DO 20 J = 1, N
         SK(J,J) = Zero
         DO 10 I = J + 1, N
            SK(I,J) = -SK(J,I)
   10    CONTINUE
   20 CONTINUE
C     Reflections would smear a zero row into rounding errors.
      DO 26 J = 1, N
         DO 24 I = 1, N
            IF (SK(I,J) .NE. Zero) GO TO 26
   24    CONTINUE
         Pf = Zero
   26 CONTINUE

      DO 40 K = 1, N - 1
         M = N - K
         CALL ZPfHVector(M, SK(K+1,K), Beta)
         SK(K,K+1) = -Beta
C        Only a reflection that really happens flips the sign.
         IF (SK(K+1,K) .EQ. Zero) GO TO 40
         Pf = -Pf
C        P A P^T = A + u w^T - w u^T  with  w = 2 A conj(u).
         DO 30 I = 1, M
            Work(I,1) = DCONJG(SK(K+I,K))
   30    CONTINUE
         CALL ZGEMV('N', M, M, Two, SK(K+1,K+1), LDS, Work(1,1), 1,
     &              Zero, Work(1,2), 1)
         CALL ZGERU(M, M, One, SK(K+1,K), 1, Work(1,2), 1,
     &              SK(K+1,K+1), LDS)
         CALL ZGERU(M, M, -One, Work(1,2), 1, SK(K+1,K), 1,
     &              SK(K+1,K+1), LDS)
   40 CONTINUE
      CALL ZPfHProduct(SK, LDS, N, Scal, Pf)
      END

C     Replaces X by the unit vector whose reflection takes X to
C     (Beta, 0, ..., 0), or by zero if X has that form already.
      SUBROUTINE ZPfHVector(M, X, Beta)
      IMPLICIT NONE
      INTEGER M, I
      DOUBLE COMPLEX X(M), Beta, Phase
      DOUBLE PRECISION Big, Norm, Length

      Big = 0D0
      DO 10 I = 2, M
         Big = MAX(Big, ABS(X(I)))
   10 CONTINUE
      IF (Big .EQ. 0D0) THEN
         Beta = X(1)
         X(1) = 0D0
         RETURN
      END IF
C     Divide by the largest entry, so that the squares stay in range.
      Big = MAX(Big, ABS(X(1)))
      Norm = 0D0
      DO 20 I = 1, M
         X(I) = X(I) / Big
         Norm = Norm + DBLE(X(I))**2 + DIMAG(X(I))**2
   20 CONTINUE
      Norm = SQRT(Norm)
C     Reflect away from X(1), so that forming u(1) cannot cancel.
      Phase = 1D0
      IF (X(1) .NE. 0D0) Phase = X(1) / ABS(X(1))
C     Once more, as the modulus of a subnormal number is inexact.
      Phase = Phase / ABS(Phase)
      Beta = -Phase * Norm * Big
      Length = SQRT(2D0 * Norm * (Norm + ABS(X(1))))
      X(1) = X(1) + Phase * Norm
      DO 30 I = 1, M
         X(I) = X(I) / Length
   30 CONTINUE
      END

C     Multiplies the upper triangle by Scal, a power of two that keeps
C     the entries away from both ends of the range.  Scal is NaN after
C     a bad argument, or if an entry is not finite.
      SUBROUTINE ZPfHScale(SK, LDS, N, Scal)
      IMPLICIT NONE
      INTEGER LDS, N, I, J
      DOUBLE COMPLEX SK(LDS,*)
      DOUBLE PRECISION Scal, Big, Zero

      Zero = 0D0
      IF (N .LT. 0 .OR. LDS .LT. N) THEN
         Scal = Zero / Zero
         RETURN
      END IF
      Big = 0D0
      DO 20 J = 2, N
         DO 10 I = 1, J - 1
            Big = MAX(Big, MAX(ABS(DBLE(SK(I,J))), ABS(DIMAG(SK(I,J)))))
C           Zero times NaN or infinity is NaN.
            Zero = Zero + ABS(0D0 * SK(I,J))
   10    CONTINUE
   20 CONTINUE
      Scal = 1D0
      IF (Big .GT. 2D0**990) Scal = 2D0**(-34)
      IF (Big .LT. 2D0**(-500)) Scal = 2D0**600
      Scal = Scal + Zero
      IF (Scal .NE. Scal) RETURN
      DO 40 J = 2, N
         DO 30 I = 1, J - 1
            SK(I,J) = SK(I,J) * Scal
   30    CONTINUE
   40 CONTINUE
      END

C     Multiplies Pf by SK(1,2) SK(3,4) ... and undoes the scaling.  The
C     exponent is carried apart, so only the final value can overflow.
      SUBROUTINE ZPfHProduct(SK, LDS, N, Scal, Pf)
      IMPLICIT NONE
      INTEGER LDS, N, K, Power
      DOUBLE COMPLEX SK(LDS,*), Pf, X
      DOUBLE PRECISION Scal, Base, Re, Im
      PARAMETER (Base = 2D0**64)

      Power = 0
      IF (MOD(N, 2) .EQ. 1) Pf = 0D0
      DO 10 K = 1, N - 1, 2
         X = SK(K,K+1)
         CALL ZPfHSplit(X, Base, Power)
         Pf = Pf * X / Scal
         CALL ZPfHSplit(Pf, Base, Power)
   10 CONTINUE
C     Part by part, as a complex product with infinity gives NaN.
      Re = DBLE(Pf)
      Im = DIMAG(Pf)
      DO 20 K = 1, ABS(Power)
         Re = Re * Base**SIGN(1, Power)
         Im = Im * Base**SIGN(1, Power)
   20 CONTINUE
      Pf = DCMPLX(Re, Im)
      DO 30 K = 1, N - 1
         SK(K,K+1) = DCMPLX(DBLE(SK(K,K+1)) / Scal,
     &                      DIMAG(SK(K,K+1)) / Scal)
   30 CONTINUE
      END

C     Brings X near 1 and keeps X * Base**Power as it is.
      SUBROUTINE ZPfHSplit(X, Base, Power)
      IMPLICIT NONE
      DOUBLE COMPLEX X
      DOUBLE PRECISION Base
      INTEGER Power, K

C     No finite number is further than Base**17 from 1.
      DO 10 K = 1, 17
         IF (ABS(X) .GT. Base) THEN
            X = X / Base
            Power = Power + 1
         ELSE IF (ABS(X) .LT. 1D0 / Base .AND. X .NE. 0D0) THEN
            X = X * Base
            Power = Power - 1
         END IF
   10 CONTINUE
      END

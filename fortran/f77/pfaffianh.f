C     WARNING: the paper's authors call their own routine as
C     PfaffianH(SK, LDS, N, Pf, WORK, IH).  Such a call links to this
C     one, gives a wrong value and overwrites memory.  For it, compile
C     fortran/compat/paper_householder.f instead.
C
C     Pfaffian of a real skew-symmetric matrix A by Householder
C     tridiagonalization:  A = Q T Q^T,  Q = P(1) P(2) ... P(N-2),
C     P(k) = I - 2 u(k) u(k)^T.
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
      SUBROUTINE PfaffianH(SK, LDS, N, Work, Pf)
      IMPLICIT NONE
      INTEGER LDS, N
      DOUBLE PRECISION SK(LDS,*), Work(N,2), Pf
      INTEGER I, J, K, M
      DOUBLE PRECISION Scal
      DOUBLE PRECISION Beta, Zero, One, Two
      PARAMETER (Zero = 0D0, One = 1D0, Two = 2D0)
      EXTERNAL DGEMV, DGER

      CALL PfHScale(SK, LDS, N, Scal)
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
         CALL PfHVector(M, SK(K+1,K), Beta)
         SK(K,K+1) = -Beta
C        Only a reflection that really happens flips the sign.
         IF (SK(K+1,K) .EQ. Zero) GO TO 40
         Pf = -Pf
C        P A P^T = A + u w^T - w u^T  with  w = 2 A u.
         DO 30 I = 1, M
            Work(I,1) = SK(K+I,K)
   30    CONTINUE
         CALL DGEMV('N', M, M, Two, SK(K+1,K+1), LDS, Work(1,1), 1,
     &              Zero, Work(1,2), 1)
         CALL DGER(M, M, One, SK(K+1,K), 1, Work(1,2), 1,
     &             SK(K+1,K+1), LDS)
         CALL DGER(M, M, -One, Work(1,2), 1, SK(K+1,K), 1,
     &             SK(K+1,K+1), LDS)
   40 CONTINUE
      CALL PfHProduct(SK, LDS, N, Scal, Pf)
      END

C     Replaces X by the unit vector whose reflection takes X to
C     (Beta, 0, ..., 0), or by zero if X has that form already.
      SUBROUTINE PfHVector(M, X, Beta)
      IMPLICIT NONE
      INTEGER M, I
      DOUBLE PRECISION X(M), Beta, Phase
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
         Norm = Norm + X(I)**2
   20 CONTINUE
      Norm = SQRT(Norm)
C     Reflect away from X(1), so that forming u(1) cannot cancel.
      Phase = SIGN(1D0, X(1))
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
      SUBROUTINE PfHScale(SK, LDS, N, Scal)
      IMPLICIT NONE
      INTEGER LDS, N, I, J
      DOUBLE PRECISION SK(LDS,*)
      DOUBLE PRECISION Scal, Big, Zero

      Zero = 0D0
      IF (N .LT. 0 .OR. LDS .LT. N) THEN
         Scal = Zero / Zero
         RETURN
      END IF
      Big = 0D0
      DO 20 J = 2, N
         DO 10 I = 1, J - 1
            Big = MAX(Big, ABS(SK(I,J)))
C           Zero times NaN or infinity is NaN.
            Zero = Zero + 0D0 * SK(I,J)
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
      SUBROUTINE PfHProduct(SK, LDS, N, Scal, Pf)
      IMPLICIT NONE
      INTEGER LDS, N, K, Power
      DOUBLE PRECISION SK(LDS,*), Pf, X
      DOUBLE PRECISION Scal, Base
      PARAMETER (Base = 2D0**64)

      Power = 0
      IF (MOD(N, 2) .EQ. 1) Pf = 0D0
      DO 10 K = 1, N - 1, 2
         X = SK(K,K+1)
         CALL PfHSplit(X, Base, Power)
         Pf = Pf * X / Scal
         CALL PfHSplit(Pf, Base, Power)
   10 CONTINUE
      DO 20 K = 1, ABS(Power)
         Pf = Pf * Base**SIGN(1, Power)
   20 CONTINUE
      DO 30 K = 1, N - 1
         SK(K,K+1) = SK(K,K+1) / Scal
   30 CONTINUE
      END

C     Brings X near 1 and keeps X * Base**Power as it is.
      SUBROUTINE PfHSplit(X, Base, Power)
      IMPLICIT NONE
      DOUBLE PRECISION X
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

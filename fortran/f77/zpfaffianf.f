C     Pfaffian of a complex skew-symmetric matrix A by Aitken's block
C     diagonalization with full pivoting:  P A P^T = L D L^T.
C     Gonzalez-Ballestero, Robledo and Bertsch, Comput. Phys. Commun.
C     182 (2011) 2213, section 2.2.  This file needs nothing else.
C
C     SK    On entry, A in the strict upper triangle; nothing else is
C           read.  On exit, the unit lower triangular L in the strict
C           lower triangle, and D(2k-1,2k) in SK(2k-1,2k).
C     LDS   The leading dimension of SK, at least N.
C     N     The order of A.
C     Ipiv  On exit, for k = 1 .. N/2: step k exchanged row and column
C           2k-1 with Ipiv(k,1), then 2k with Ipiv(k,2).  The other
C           rows are zero.
C     Pf    On exit, the Pfaffian.  NaN after a bad argument, or if an
C           entry is not finite.
      SUBROUTINE ZPfaffianF(SK, LDS, N, Ipiv, Pf)
      IMPLICIT NONE
      INTEGER LDS, N, Ipiv(N,2)
      DOUBLE COMPLEX SK(LDS,*), Pf
      INTEGER I, J, K, Row, Col
      DOUBLE PRECISION Scal, Big

      CALL ZPfFScale(SK, LDS, N, Scal)
      Pf = Scal
      IF (Scal .NE. Scal) RETURN
      Pf = 1D0
      DO 20 J = 1, N
         Ipiv(J,1) = 0
         Ipiv(J,2) = 0
         DO 10 I = J + 1, N
            SK(I,J) = 0D0
   10    CONTINUE
   20 CONTINUE

      DO 80 K = 1, N - 1, 2
         Big = 0D0
         Row = K
         Col = K + 1
         DO 40 J = K + 1, N
            DO 30 I = K, J - 1
C              The cheap bound spares most entries the modulus.
               IF (ABS(DBLE(SK(I,J))) + ABS(DIMAG(SK(I,J))) .LE. Big)
     &            GO TO 30
               IF (ABS(SK(I,J)) .GT. Big) THEN
                  Big = ABS(SK(I,J))
                  Row = I
                  Col = J
               END IF
   30       CONTINUE
   40    CONTINUE
         Ipiv((K+1)/2,1) = Row
         Ipiv((K+1)/2,2) = Col
C        What is left is zero, and so already in its final form.
         IF (Big .EQ. 0D0) GO TO 80
         CALL ZPfFExchange(SK, LDS, N, K, K, Row, Pf)
         CALL ZPfFExchange(SK, LDS, N, K, K + 1, Col, Pf)

         DO 50 I = K + 2, N
            SK(I,K) = -SK(K+1,I) / SK(K,K+1)
            SK(I,K+1) = SK(K,I) / SK(K,K+1)
   50    CONTINUE
C        The Schur complement S + Q^T inv(R) Q.
         DO 70 J = K + 3, N
            DO 60 I = K + 2, J - 1
               SK(I,J) = SK(I,J) - SK(I,K) * SK(K,J)
     &                           - SK(I,K+1) * SK(K+1,J)
   60       CONTINUE
   70    CONTINUE
   80 CONTINUE
      CALL ZPfFProduct(SK, LDS, N, Scal, Pf)
      END

C     Exchanges rows and columns I <= J of the matrix that remains from
C     row K on, and rows I and J of the finished columns of L.
      SUBROUTINE ZPfFExchange(SK, LDS, N, K, I, J, Pf)
      IMPLICIT NONE
      INTEGER LDS, N, K, I, J, M
      DOUBLE COMPLEX SK(LDS,*), Pf, T

C     Only an exchange that really happens flips the sign.
      IF (I .EQ. J) RETURN
      Pf = -Pf
      SK(I,J) = -SK(I,J)
      DO 10 M = 1, N
         IF (M .LT. K .OR. M .GT. J) THEN
            T = SK(I,M)
            SK(I,M) = SK(J,M)
            SK(J,M) = T
         ELSE IF (M .LT. I) THEN
            T = SK(M,I)
            SK(M,I) = SK(M,J)
            SK(M,J) = T
         ELSE IF (M .GT. I .AND. M .LT. J) THEN
            T = SK(I,M)
            SK(I,M) = -SK(M,J)
            SK(M,J) = -T
         END IF
   10 CONTINUE
      END

C     Multiplies the upper triangle by Scal, a power of two that keeps
C     the entries away from both ends of the range.  Scal is NaN after
C     a bad argument, or if an entry is not finite.
      SUBROUTINE ZPfFScale(SK, LDS, N, Scal)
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
      SUBROUTINE ZPfFProduct(SK, LDS, N, Scal, Pf)
      IMPLICIT NONE
      INTEGER LDS, N, K, Power
      DOUBLE COMPLEX SK(LDS,*), Pf, X
      DOUBLE PRECISION Scal, Base, Re, Im
      PARAMETER (Base = 2D0**64)

      Power = 0
      IF (MOD(N, 2) .EQ. 1) Pf = 0D0
      DO 10 K = 1, N - 1, 2
         X = SK(K,K+1)
         CALL ZPfFSplit(X, Base, Power)
         Pf = Pf * X / Scal
         CALL ZPfFSplit(Pf, Base, Power)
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
      SUBROUTINE ZPfFSplit(X, Base, Power)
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

! The food chain of Hastings and Powell for AUTO-07p, with its Jacobian. PAR(1) is b1.
subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: u(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  double precision :: f1, f2, slope1, slope2

  f1 = 5*u(1)/(1 + par(1)*u(1))
  f2 = 0.1d0*u(2)/(1 + 2*u(2))
  f = [u(1)*(1 - u(1)) - f1*u(2), (f1 - 0.4d0)*u(2) - f2*u(3), (f2 - 0.01d0)*u(3)]
  if (ijac == 0) return
  slope1 = 5/(1 + par(1)*u(1))**2
  slope2 = 0.1d0/(1 + 2*u(2))**2
  dfdu(1, :) = [1 - 2*u(1) - slope1*u(2), -f1, 0d0]
  dfdu(2, :) = [slope1*u(2), f1 - 0.4d0 - slope2*u(3), -f2]
  dfdu(3, :) = [0d0, slope2*u(3), f2 - 0.01d0]
  if (ijac == 1) return
  dfdp(:, 1) = [1d0, -1d0, 0d0]*f1**2/5*u(2)
end subroutine

! The equilibrium of all three at b1 = 2.
subroutine stpnt(ndim, u, par, t)
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(inout) :: u(ndim), par(*)
  double precision, intent(in) :: t

  par(1) = 2
  u(1:2) = [0.75d0, 0.125d0]
  u(3) = (5*u(1)/(1 + 2*u(1)) - 0.4d0)*u(2)/0.01d0
end subroutine

subroutine bcnd
end subroutine
subroutine icnd
end subroutine
subroutine fopt
end subroutine
subroutine pvls
end subroutine

"""Equations that several tests use."""

KDV = "u_t = 6*u*u_x + u_xxx"
FIFTH_ORDER = "u_t + a*u**2*u_x + b*u_x*u_xx + c*u*u_xxx + u_5x = 0"
SAWADA_KOTERA = "u_t = 5*u**2*u_x + 5*u_x*u_xx + 5*u*u_xxx + u_5x"
SEVENTH_ORDER = (
    "u_t + a*u**3*u_x + b*u_x**3 + c*u*u_x*u_xx + d*u**2*u_xxx + e*u_xx*u_xxx + f*u_x*u_4x + g*u*u_5x + u_7x"
)
HIROTA_SATSUMA = "u_t = 6*a*u*u_x - 6*v*v_x + a*u_xxx; v_t = -3*u*v_x - v_xxx"
NLS_PAIR = "q_t = q_xx - 2*q**2*r; r_t = -r_xx + 2*r**2*q"
VECTOR_MKDV = (
    "u_t + 3*u**2*u_x + v**2*u_x + 2*u*v*v_x + u_xxx = 0; v_t + 3*v**2*v_x + u**2*v_x + 2*u*v*u_x + v_xxx = 0"
)
HEISENBERG = (
    "u_t = v*w_xx - w*v_xx + (beta - alpha)*v*w; v_t = w*u_xx - u*w_xx + (1 - beta)*u*w;"
    "w_t = u*v_xx - v*u_xx + (alpha - 1)*u*v"
)
BOUSSINESQ = "u_t = -v_x; v_t = -u_x + 3*u*u_x + alpha*u_xxx"
VOLTERRA = "u_t(n) = u(n)*(u(n+1) - u(n-1))"
TODA = "u_t(n) = v(n-1) - v(n); v_t(n) = v(n)*(u(n) - u(n+1))"
RELATIVISTIC_TODA = "u_t(n) = u(n)*(v(n+1) - v(n) + u(n+1) - u(n-1)); v_t(n) = v(n)*(u(n) - u(n-1))"
ABLOWITZ_LADIK = (
    "u_t(n) = u(n+1) - 2*u(n) + u(n-1) + u(n)*v(n)*(u(n+1) + u(n-1));"
    "v_t(n) = -(v(n+1) - 2*v(n) + v(n-1)) - u(n)*v(n)*(v(n+1) + v(n-1))"
)
LORENZ = "u_t = a*(v - u); v_t = -u*w + b*u - v; w_t = u*v - c*w"


def lotka_volterra(k):
    return "u_t(n) = u(n)*(" + " + ".join(f"u(n-{r}) - u(n+{r})" for r in range(1, k)) + ")"


def sites(text):
    """Expand the shorthand u[2] and u[-1]."""
    return text.replace("[-", "(n - ").replace("[", "(n + ").replace("]", ")").replace("n + 0", "n")

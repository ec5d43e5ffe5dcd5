"""Formulas and control flow, one file a method, and the Run that they record. Importing this registers the methods."""

from exactopt.methods import one_variable
from exactopt.methods.directions import conjugate, gauss_newton, lbfgs, momentum, newton, quasi_newton, steepest
from exactopt.methods.regions import model_steps
from exactopt.methods.registry import register

register(
    steepest.STEEPEST_DESCENT,
    newton.NEWTONS_METHOD,
    conjugate.CONJUGATE_GRADIENTS,
    quasi_newton.BFGS,
    quasi_newton.DFP,
    quasi_newton.SR1,
    lbfgs.LBFGS,
    momentum.HEAVY_BALL,
    momentum.NESTEROV,
    gauss_newton.GAUSS_NEWTON,
    model_steps.DOGLEG,
    model_steps.CAUCHY,
    one_variable.BISECTION,
    one_variable.HYBRID,
    one_variable.GOLDEN_SECTION,
    one_variable.SECANT_METHOD,
)

# Writes fits.json: seeded samples, and SciPy's maximum-likelihood estimates for them.
#   python3 spec/cases/fits.py > spec/cases/fits.json
import json
import numpy as np
from scipy import optimize, stats

rng = np.random.default_rng(1)
cases = []


def tight(f, start, args=(), disp=0):
    return optimize.fmin(f, start, args, xtol=1e-9, ftol=1e-11, maxiter=5000, maxfun=5000, disp=0)


def add(family, values, censored, log_likelihood, **parameters):
    cases.append(dict(values=values.tolist(), censored=censored, logLikelihood=log_likelihood,
                      distribution=dict(family=family, **parameters)))


def rounded(values, digits=9):
    return np.array([float(f'{x:.{digits}g}') for x in values])


for family, law, shape, unit in [
    ('exponential', stats.expon, (), 1e-7), ('gamma', stats.gamma, (0.15,), 1e9), ('gamma', stats.gamma, (900,), 1e-8),
    ('weibull', stats.weibull_min, (0.4,), 1e-6), ('weibull', stats.weibull_min, (60,), 1e10),
    ('lognormal', stats.lognorm, (2.5,), 1e8), ('normal', stats.norm, (1e4,), 1e-3),
]:
    for cut in (False, True):
        x, limit = law.rvs(*shape, size=(2, 40), random_state=rng)
        flags = (x > limit) & cut
        values = rounded(unit * np.where(flags, limit, x))
        # SciPy's search is given the values in their own unit, where it is reliable.
        z = values / unit
        data = stats.CensoredData.right_censored(z, flags) if cut else z
        fixed = {} if family == 'normal' else dict(floc=0)
        *k, loc, scale = law.fit(data, *(shape if fixed else ()), optimizer=tight, **fixed)
        found = law(*k, loc * unit, scale * unit)
        total = found.logpdf(values[~flags]).sum() + found.logsf(values[flags]).sum()
        scale *= unit
        parameters = (dict(mean=scale) if family == 'exponential' else dict(mean=loc * unit, sd=scale) if not fixed
                      else dict(mu=np.log(scale), sigma=k[0]) if family == 'lognormal' else dict(shape=k[0], scale=scale))
        add(family, values, np.flatnonzero(flags).tolist(), total, **parameters)

for c in (0.05, 0.4, 0.8):
    x = rounded(stats.triang.rvs(c, 5, 3, size=40, random_state=rng))
    cost = lambda ends, mode: -stats.triang.logpdf(
        x, (mode - (a := x.min() - ends[0] ** 2)) / (w := x.max() + ends[1] ** 2 - a), a, w).sum()
    total, mode, ends = max((-cost(e := tight(cost, [0.5, 0.5], (m,)), m), m, tuple(e)) for m in x)
    add('triangular', x, [], total, min=x.min() - ends[0] ** 2, mode=mode, max=x.max() + ends[1] ** 2)

x, limit = rng.uniform(2, 9, 40), rng.uniform(1, 7, 40)
x, flags = rounded(np.minimum(x, limit)), x > limit
low = x[~flags].min()
cost = lambda w: -stats.uniform.logpdf(x[~flags], low, w).sum() - stats.uniform.logsf(x[flags], low, w).sum()
width = tight(cost, [9])[0]
add('uniform', x, np.flatnonzero(flags).tolist(), -cost(width), min=low, max=low + width)

for mean in (0.4, 1e6):
    x = rng.poisson(mean, 40)
    add('poisson', x, [], stats.poisson.logpmf(x, x.mean()).sum(), mean=x.mean())
x = rng.geometric(0.01, 40)
add('geometric', x, [], stats.geom.logpmf(x, 1 / x.mean()).sum(), p=1 / x.mean())
for n, p in ((0.3, 0.1), (40, 0.001)):
    x = rng.negative_binomial(n, p, 40)
    cost = lambda t: -stats.nbinom.logpmf(x, np.exp(t), 1 / (1 + x.mean() / np.exp(t))).sum()
    t = tight(cost, [np.log(n)])[0]
    add('negativeBinomial', x, [], -cost(t), n=np.exp(t), p=1 / (1 + x.mean() / np.exp(t)))

for c, latest in ((0.3, 12), (0.7, 9)):
    x, limit = stats.triang.rvs(c, 5, 3, size=40, random_state=rng), rng.uniform(5, latest, 40)
    x, flags = rounded(np.minimum(x, limit)), x > limit

    def cost(p):
        args = (p[1] - p[0]) / (p[2] - p[0]), p[0], p[2] - p[0]
        return min(1e9, -stats.triang.logpdf(x[~flags], *args).sum() - stats.triang.logsf(x[flags], *args).sum())

    found = min((tight(cost, tight(cost, [4.5, m, 9])) for m in np.linspace(5.2, 7.8, 12)), key=cost)
    add('triangular', x, np.flatnonzero(flags).tolist(), -cost(found), min=found[0], mode=found[1], max=found[2])

print('[\n' + ',\n'.join(json.dumps(case) for case in cases) + '\n]')

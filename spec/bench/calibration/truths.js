// Known results of queueing theory. The mean service time is 1 throughout.

/** Erlang's C formula: the chance of having to wait in M/M/c. */
function erlangC(rate, servers) {
  let blocked = 1;
  for (let k = 1; k <= servers; k++) blocked = (rate * blocked) / (k + rate * blocked);
  return blocked / (1 - (rate / servers) * (1 - blocked));
}

const meanWait = (rate, servers) => erlangC(rate, servers) / (servers - rate);
const waitQuantile = (rate, servers, p) => Math.log(erlangC(rate, servers) / (1 - p)) / (servers - rate);
const shareWithin = (rate, servers, time) => 1 - erlangC(rate, servers) * Math.exp(-(servers - rate) * time);

/** Erlang A, from the balance equations of its birth and death process. */
function shareAbandoning(rate, servers, patience) {
  let [weight, total, queued] = [1, 1, 0];
  for (let n = 1; n < 1000; n++) {
    weight *= rate / (Math.min(n, servers) + Math.max(0, n - servers) / patience);
    total += weight;
    queued += Math.max(0, n - servers) * weight;
  }
  return queued / total / patience / rate;
}

/** Pollaczek and Khinchine's mean wait in M/G/1. */
const meanWaitOfGeneral = (rate, sd) => (rate * (1 + sd * sd)) / (2 * (1 - rate));

/** The share of all customers of M/M/1 who wait at most `time`, when each day's rate is uniform on a range. */
function shareOverDays([least, most], time) {
  const rates = Array.from({ length: 2000 }, (_, i) => least + ((most - least) * (i + 0.5)) / 2000);
  return rates.reduce((sum, rate) => sum + rate * shareWithin(rate, 1, time), 0) / rates.reduce((a, b) => a + b);
}

/** The mean number present between two times in an infinite-server system that starts empty at 0. */
const meanPresent = (rate, from, to) => rate * (1 - (Math.exp(-from) - Math.exp(-to)) / (to - from));

/**
 * The share of all customers of a day who wait longer than a time, and their mean wait, from Kolmogorov's forward
 * equations. M/M/c starts empty, `rateAt` gives its arrivals until `close`, and all who came are served.
 */
function waitsOfDay(rateAt, close, servers, service) {
  const [most, steps] = [250, 40 * close];
  const dt = close / steps;
  let chances = Array.from({ length: most }, (_, n) => Number(n === 0));
  const found = chances.map(() => 0);
  for (let step = 0; step < steps; step++) {
    const rate = rateAt((step + 0.5) * dt);
    const leaving = (n) => (Math.min(n, servers) / service) * (chances[n] ?? 0);
    const next = chances.map((p, n) => p + dt * (rate * ((chances[n - 1] ?? 0) - p) + leaving(n + 1) - leaving(n)));
    next.forEach((p, n) => (found[n] += (rate * dt * (p + chances[n])) / 2));
    chances = next;
  }
  return { found, servers, service };
}

/** The pooled figures of the waits on such days, each given with how often it comes. */
function pooledWaits(...days) {
  const [[{ servers, service }]] = days;
  const found = days[0][0].found.map((_, n) => days.reduce((sum, [day, share = 1]) => sum + share * day.found[n], 0));
  const total = found.reduce((a, b) => a + b);
  // One who finds k in line waits for k + 1 departures, which come at a constant rate.
  const ahead = found.slice(servers).map((count) => count / total);
  function beyond(time) {
    const departures = (time * servers) / service;
    let [term, fewer, share] = [Math.exp(-departures), 0, 0];
    ahead.forEach((chance, k) => {
      share += chance * (fewer += term);
      term *= departures / (k + 1);
    });
    return share;
  }
  function quantile(p) {
    let [low, high] = [0, (200 * service) / servers];
    while (high - low > 1e-9)
      [low, high] = beyond((low + high) / 2) > 1 - p ? [(low + high) / 2, high] : [low, (low + high) / 2];
    return low;
  }
  const mean = ahead.reduce((sum, chance, k) => sum + (chance * (k + 1) * service) / servers, 0);
  return { mean, p50: quantile(0.5), p90: quantile(0.9), p95: quantile(0.95), p99: quantile(0.99), beyond };
}

module.exports = {
  waitsOfDay,
  pooledWaits,
  meanWait,
  waitQuantile,
  shareWithin,
  shareAbandoning,
  meanWaitOfGeneral,
  shareOverDays,
  meanPresent,
};

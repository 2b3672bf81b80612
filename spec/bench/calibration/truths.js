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

module.exports = {
  meanWait,
  waitQuantile,
  shareWithin,
  shareAbandoning,
  meanWaitOfGeneral,
  shareOverDays,
  meanPresent,
};

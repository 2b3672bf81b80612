/**
 * From observations to a model's inputs: distributions and arrival rates.
 *
 * @module passivate/fit
 */
export { type ArrivalFit, type FitArrivalsOptions, fitArrivals } from './arrivals';
export type { RateRow } from './calendar-rows';
export { type FitOptions, fit } from './fit';
export type { Candidate, Fit, FittedDistribution } from './result';

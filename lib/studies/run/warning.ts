/** A reason to doubt the figures of an experiment. */
export interface Warning {
  kind:
    | 'deadlock'
    | 'unsettled'
    | 'left-waiting'
    | 'gave-up'
    | 'few-replications'
    | 'precision'
    | 'budget'
    | 'unconfirmed'
    | 'missing'
    | 'alike'
    | 'skewed'
    | 'inputs'
    | 'spread'
    | 'record'
    | 'pooled'
    | 'preempted'
    | 'run'
    | 'repeatability'
    | 'versions'
    | 'goal'
    | 'confidence'
    | 'parameters'
    | 'backlogs'
    | 'labels';
  /** The scenario's name, unless it is about them all. */
  scenario?: string;
  message: string;
}

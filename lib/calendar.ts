/**
 * Calendars: weekdays, holidays, local time and weather windows. Runs in Node and browsers.
 *
 * @module passivate/calendar
 */
export { Calendar, type CalendarOptions, type OpeningOptions } from './modelling/calendar/calendar';
export type { CalendarRow } from './modelling/calendar/rows';

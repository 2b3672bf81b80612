// The words with which a row says that it sums up others. They are seldom proof: a customer can be called Total.

/**
 * `certain` needs no figures to bear it out. A `word` and a `blank` label need a sum, and a `mean` a sum or a mean.
 * Another `statistic` counts only under one of those.
 */
export interface Label {
  kind: 'certain' | 'word' | 'mean' | 'blank' | 'statistic';
  /** Whether it is more than a name that begins with such a word, as All Saints does. */
  isPlain: boolean;
}

const anyOf = (words: string): string => `(?:${words.trim().split(/\s+/).join('|').replaceAll('_', '[ -]?')})`;

const TOTAL = anyOf(`
  (?:grand?|sub|sous|sotto|eind|del)?_tota(?:l[seit]?|les|al|ux) sum(?:me|ma|a)? som(?:me|ma|a)? i_alt yhteensä
  (?:ins)?gesamt (?:gesamt|zwischen|end|total|del)(?:summe|summa|sum|ergebnis) ergebnis
  razem ogółem łącznie celkem součet spolu (?:mind)?összesen végösszeg (?:genel|ara)?_toplam ukupno skupaj kokku
  (?:общий_)?итого? всего сумма общо разом [ув]сього σύνολο (?:ال)?(?:مجموع|[إا]جمالي) סה["״]כ कुल รวม jumlah tổng
  [合总總総小][计計] 計 [합총소]계`);
const MEAN = anyOf(`
  average avg mean overall moyenne durchschnitt mittelwert promedio média gemiddelde? medel(?:värde)? gennemsnit
  gjennomsnitt keskiarvo średnia průměr átlag ortalama среднее 平均值? 평균`);
const STATISTIC = anyOf('mediana? media min(?:imum)? max(?:imum)? count anzahl');
const END = '(?![\\p{L}\\p{N}])';

const pattern = (source: string): RegExp => new RegExp(source, 'iu');
const WORD = pattern(
  `^[(*=\\s]*(?:(?:grand|sub)[ -]?)?(?:${TOTAL}|${MEAN}|${STATISTIC}|all)${END}|\\s(?:${TOTAL}|average):?$`,
);
const CERTAIN = /^(?:(?:grand|sub)[ -]?totals?|totals):?$/i;
const ONLY_TOTAL = pattern(`^${TOTAL} ?[:：]?$`);
const ENDS_IN_TOTAL = pattern(`(?:^|\\s)${TOTAL}\\P{L}*$`);
const HAS_MEAN = pattern(`(?<!\\p{L})${MEAN}${END}|^all:?$`);
const IS_STATISTIC = pattern(`^${STATISTIC}${END}`);

/** `first` is the first row of data, which shows what belongs in each column. */
export function labelOf(cells: string[], first: string[]): Label | undefined {
  // Most cells are figures, which the first test passes over quickly.
  const index = cells.findIndex((cell) => /[^ -@]/.test(cell) && WORD.test(cell));
  if (index < 0) return cells[0] === '' && first[0] !== '' ? { kind: 'blank', isPlain: false } : undefined;
  const cell = cells[index];
  const label = (kind: Label['kind']): Label => ({ kind, isPlain: ENDS_IN_TOTAL.test(cell) });
  if (cells.slice(0, index).some(Boolean)) return ONLY_TOTAL.test(cell) ? label('word') : undefined;
  if (CERTAIN.test(cell) || /^\d[\d\s.,:/T-]*(?:[ap]m)?$/i.test(first[index] ?? '')) return label('certain');
  if (IS_STATISTIC.test(cell)) return label('statistic');
  return label(HAS_MEAN.test(cell) || ONLY_TOTAL.test(cell) ? 'mean' : 'word');
}

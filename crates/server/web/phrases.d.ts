// What the daemon says, as codes and values.

type Phrase = { code: string; values: Record<string, PhraseValue> };
type PhraseValue =
  | { name: string }
  | { quantity: { value: Num; uom: string; kpi: string } }
  | { reading: { value: Num; uom: string } }
  | { count: number }
  | { time: string }
  | { term: { of: string; code: string; english: string } }
  | { phrase: Phrase }
  | { any_of: PhraseValue[] };

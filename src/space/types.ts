/** What a parameter can be set to. */
export type Value = string | number | boolean | null;

/**
 * Makes a parameter exist only for certain values of others: `{ optimizer: 'sgd' }` or
 * `{ layers: [2, 3] }`. With several entries, all must hold.
 */
export type Condition = Readonly<Record<string, Value | readonly Value[]>>;

export interface RangeParameter<When extends Condition | undefined = Condition | undefined> {
  readonly type: 'float' | 'int';
  readonly low: number;
  readonly high: number;
  readonly log?: boolean;
  readonly step?: number;
  readonly when?: When;
}

export interface ListParameter<
  V extends Value = Value,
  When extends Condition | undefined = Condition | undefined,
> {
  readonly type: 'ordered' | 'choice';
  readonly values: readonly V[];
  readonly when?: When;
}

export type Parameter = RangeParameter | ListParameter;

/** Named parameters. A space is plain data, so `JSON.stringify(space)` is its JSON form. */
export type Space = Readonly<Record<string, Parameter>>;

/** One setting of a space whose parameters are not known to the compiler. */
export type AnyParams = Record<string, Value | undefined>;

/**
 * One setting of a space. With conditions it is a union, so that checking
 * `params.optimizer === 'sgd'` makes `params.momentum` a number.
 */
export type Params<S extends Space = Space> = string extends keyof S
  ? AnyParams
  : [Parents<S>] extends [never]
    ? { -readonly [K in keyof S]: ValueOf<S[K]> }
    : ParamsGiven<S, ParentValues<S>>;

type ValueOf<P> = P extends { values: readonly (infer V)[] } ? V : number;

type ConditionOf<P> = P extends { when?: infer When }
  ? [NonNullable<When>] extends [never]
    ? object
    : NonNullable<When>
  : object;

/** The parameters that conditions mention. */
type Parents<S> = { [K in keyof S]: keyof ConditionOf<S[K]> }[keyof S] & keyof S;

/** Every combination of the parents' values. Inferring an argument intersects the unions. */
type ParentValues<S> = {
  [K in Parents<S>]: (values: OneValue<K, ValueOf<S[K]>>) => void;
}[Parents<S>] extends (values: infer Product) => void
  ? Product
  : never;

type OneValue<K extends PropertyKey, V> = V extends unknown ? Record<K, V> : never;

type Wanted<W> = W extends readonly (infer V)[] ? V : W;

/** Each entry of K's condition and of its parents' conditions, as 'no', 'maybe' or never. */
type Doubts<S, K extends keyof S, Given> = {
  [P in keyof ConditionOf<S[K]> & keyof S & keyof Given]:
    | Doubts<S, P, Given>
    | (Given[P] extends Wanted<ConditionOf<S[K]>[P]>
        ? never
        : [Given[P] & Wanted<ConditionOf<S[K]>[P]>] extends [never]
          ? 'no'
          : 'maybe');
}[keyof ConditionOf<S[K]> & keyof S & keyof Given];

type ValueGiven<S, K extends keyof S, Given> = K extends keyof Given ? Given[K] : ValueOf<S[K]>;

type ParamsGiven<S, Given> = Given extends unknown
  ? Flat<
      {
        [K in keyof S as [Doubts<S, K, Given>] extends [never] ? K : never]: ValueGiven<
          S,
          K,
          Given
        >;
      } & {
        [K in keyof S as [Doubts<S, K, Given>] extends [never] ? never : K]?: 'no' extends Doubts<
          S,
          K,
          Given
        >
          ? undefined
          : ValueGiven<S, K, Given>;
      }
    >
  : never;

type Flat<T> = { -readonly [K in keyof T]: T[K] } & {};

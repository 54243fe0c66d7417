export type Scalar = string | number | boolean | null;

/**
 * What a parameter can be set to: anything that JSON holds. No entry is ever undefined, but the
 * compiler says so of the keys that only other objects in a list have.
 */
export type Value = Scalar | readonly Value[] | { readonly [key: string]: Value | undefined };

/**
 * Makes a parameter exist only for certain values of others: `{ optimizer: 'sgd' }` or
 * `{ layers: [2, 3] }`. With several entries, all must hold. A list always means any of its
 * items, so a value that is itself a list is written `{ widths: [[64, 32]] }`.
 */
export type Condition<V extends Value = Scalar> = Readonly<Record<string, V | readonly V[]>>;

/** What `when` can be. */
export type AnyCondition = Condition<Value> | undefined;

export interface RangeParameter<When extends AnyCondition = Condition | undefined> {
  readonly type: 'float' | 'int';
  readonly low: number;
  readonly high: number;
  readonly log?: boolean;
  readonly step?: number;
  readonly zero?: boolean;
  readonly when?: When;
}

export interface ListParameter<
  V extends Value = Scalar,
  When extends AnyCondition = Condition | undefined,
> {
  readonly type: 'ordered' | 'choice';
  readonly values: readonly V[];
  readonly when?: When;
}

export interface SharesParameter<
  Of extends number | readonly string[] = number | readonly string[],
  When extends AnyCondition = AnyCondition,
> {
  readonly type: 'shares';
  /** How many shares there are, or their names. */
  readonly of: Of;
  readonly when?: When;
}

/** A range, or a list of strings, numbers, booleans and `null`. */
export type Parameter = RangeParameter | ListParameter;

/** A parameter that takes one axis of the cube. */
export type AxisParameter = RangeParameter<AnyCondition> | ListParameter<Value, AnyCondition>;

export type AnyParameter = AxisParameter | SharesParameter;

/**
 * Named parameters, each set to a string, a number, a boolean or `null`. With shares, or with lists
 * and objects as values, it is an `AnySpace`.
 */
export type Space = Readonly<Record<string, Parameter>>;

/** Named parameters of any kind. It is plain data, so `JSON.stringify(space)` is its JSON form. */
export type AnySpace = Readonly<Record<string, AnyParameter>>;

/**
 * One setting of a space whose parameters are not known to the compiler. Where the space has shares,
 * lists or objects, the setting holds them too, and `Params<AnySpace>` says so.
 */
export type AnyParams = Record<string, Scalar | undefined>;

/** A setting of any space, for reading. */
export type Values = Readonly<Record<string, Value | undefined>>;

/**
 * One setting of a space. With conditions it is a union, so that checking
 * `params.optimizer === 'sgd'` makes `params.momentum` a number.
 */
export type Params<S extends AnySpace = Space> = string extends keyof S
  ? [S] extends [Space]
    ? AnyParams
    : Record<string, Value | undefined>
  : [Parents<S>] extends [never]
    ? { -readonly [K in keyof S]: ValueOf<S[K]> }
    : ParamsGiven<S, ParentValues<S>>;

type ValueOf<P> = P extends { values: readonly (infer V)[] }
  ? Copy<V>
  : P extends { of: infer Of }
    ? Of extends readonly (infer Name extends string)[]
      ? Record<Name, number>
      : number[]
    : number;

/**
 * Each trial gets a copy of its own, which it may change and pass to whatever wants a `number[]`.
 * Without a bound on the depth, the compiler would follow `Value` into itself for ever.
 */
type Copy<V, Depth extends 0[] = []> = V extends Scalar
  ? V
  : Depth['length'] extends 4
    ? V
    : { -readonly [K in keyof V]: Copy<V[K], [...Depth, 0]> };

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

type Wanted<W> = W extends readonly (infer V)[] ? Copy<V> : Copy<W>;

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

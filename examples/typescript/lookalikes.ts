// Here `Exc` and `Choice` have the same structure, so TypeScript takes them for one type.

export interface Exc { message: string }
export interface Choice { message: string }
export interface Writer<T> { output: T }
export type Int = number;
export type Bool = boolean;

// The labels and types of the default scope. Each has a field that no other has.

export interface Exc { message: string }
export interface Choice { branches: number }
export interface Writer<T> { output: T }
export type Int = number;
export type Bool = boolean;

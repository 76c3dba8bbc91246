import { z } from 'zod';

/** PostgreSQL refuses NUL, and would store a lone surrogate as a different character. */
export const isStorable = (text: string): boolean => text.isWellFormed() && !text.includes('\0');

export const storableText = z.string().refine(isStorable);

// Served beside the example, so that a check can reach the whole library from the page.
export * from 'stowage';
export * as t from 'stowage/types';

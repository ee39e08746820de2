/** Every algorithm that the package promises. */
export const ALGORITHMS = `
  allOf anyOf noneOf forEach forEachN count countIf mismatch find findIf findIfNot findEnd findFirstOf adjacentFind search searchN
  contains containsSubrange startsWith endsWith findLast findLastIf findLastIfNot
  equal lexicographicalCompare isPermutation
  copy copyIf copyN copyBackward fill fillN transform generate generateN remove removeIf removeCopy removeCopyIf replace replaceIf
  replaceCopy replaceCopyIf swapRanges iterSwap reverse reverseCopy rotate rotateCopy shiftLeft shiftRight shuffle sample unique
  uniqueCopy
  isPartitioned partition partitionCopy stablePartition partitionPoint
  isSorted isSortedUntil sort stableSort partialSort partialSortCopy nthElement
  lowerBound upperBound binarySearch equalRange merge inplaceMerge includes setUnion setIntersection setDifference
  setSymmetricDifference
  isHeap isHeapUntil makeHeap pushHeap popHeap sortHeap
  minElement maxElement minmaxElement clamp nextPermutation prevPermutation
  iota foldLeft foldRight accumulate reduce transformReduce innerProduct adjacentDifference partialSum inclusiveScan exclusiveScan
`.trim().split(/\s+/);

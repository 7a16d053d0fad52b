/** Stores a value as the newest of a map, and forgets the oldest once there are more than `maxSize`. */
export function keepRecent<Key, Value>(map: Map<Key, Value>, key: Key, value: Value, maxSize: number): void {
  map.delete(key);
  map.set(key, value);
  const [oldest] = map.keys();
  if (map.size > maxSize) map.delete(oldest);
}

export interface Loss {
  /** `carried` is kept where only Earmark will see it. */
  kind: 'carried' | 'changed' | 'dropped';
  message: string;
}

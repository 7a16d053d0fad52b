import { demand } from '../../../shared/errors.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import type { BatchProgress, ReadOptions } from '../../../shared/model/export.ts';
import { chosenColumns, formatListing, listingOf, type Listing } from '../../../shared/table/listing.ts';
import { readTable } from './read.ts';

export interface TableListRequest extends ReadOptions {
  folder: string;
  /** By default, all that need no measuring. */
  columns?: readonly string[];
  /** Start the CSV with the mark by which Excel knows UTF-8. */
  byteOrderMark?: boolean;
}

/** The fields of every audio file below a folder, as rows and as CSV. */
export async function listTable(
  { folder, columns, textEncoding, byteOrderMark }: TableListRequest,
  control: JobControl<BatchProgress> = {},
): Promise<Listing & { readonly csv: string }> {
  demand(Array.isArray(columns ?? []), 'give the names of the columns as a list');
  const measures = chosenColumns(columns ?? []).flatMap(({ needs }) => needs ?? []);
  const rows = await readTable({ folder, textEncoding, measures }, control);
  const listing = listingOf(rows, columns);
  throwIfCancelled(control);
  return {
    ...listing,
    get csv() {
      return formatListing(
        listing,
        rows.map(({ content }) => content),
        { byteOrderMark },
      );
    },
  };
}

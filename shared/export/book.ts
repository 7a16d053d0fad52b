// Prepares files to be joined into a book: each becomes a chapter, and what they share describes the whole.
import { picturesOf, restOfId3 } from '../formats/tags/id3/parts.ts';
import { samePicture } from '../formats/tags/id3/pictures.ts';
import { addMarkers } from '../model/edits.ts';
import type { JoinedFile } from './join.ts';

/** `stems` are the files' names without folder and extension, and `folderName` that of their folder. */
export function asChapters(files: readonly JoinedFile[], stems: readonly string[], folderName: string): JoinedFile[] {
  const [{ document: first }] = files;
  const titles = files.map(({ document }) => document.metadata.tags.title);
  // Rippers often give every part the book's title.
  const sharesTitle = files.length > 1 && titles.every((title) => title === titles[0]);
  const title = (sharesTitle && titles[0]) || first.metadata.tags.album || folderName;
  const covers = picturesOf(first.id3);
  return files.map(({ name, document }, index) => {
    const { metadata, id3 } = document;
    const chapter = { position: 0, name: (!sharesTitle && titles[index]) || stems[index] };
    const marked = metadata.markers.some(({ position }) => position === 0) ? metadata : addMarkers(metadata, [chapter]);
    const tags = Object.entries({ ...metadata.tags, title, track: '' }).filter(([, text]) => text !== '');
    const addsNothing =
      index > 0 &&
      !restOfId3(id3) &&
      picturesOf(id3).every((picture) => covers.some((cover) => samePicture(cover, picture)));
    return {
      name,
      document: { ...document, id3: addsNothing ? null : id3, metadata: { ...marked, tags: Object.fromEntries(tags) } },
    };
  });
}

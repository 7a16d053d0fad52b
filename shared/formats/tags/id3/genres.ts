import { VALUE_SEPARATOR } from '../../../model/tag-table.ts';

/** ID3v1's 80 numbered genres, and those that Winamp added. */
const NUMBERED = `Blues,Classic Rock,Country,Dance,Disco,Funk,Grunge,Hip-Hop,Jazz,Metal,New Age,Oldies,Other,Pop,R&B,Rap
Reggae,Rock,Techno,Industrial,Alternative,Ska,Death Metal,Pranks,Soundtrack,Euro-Techno,Ambient,Trip-Hop,Vocal
Jazz+Funk,Fusion,Trance,Classical,Instrumental,Acid,House,Game,Sound Clip,Gospel,Noise,Alternative Rock,Bass,Soul,Punk
Space,Meditative,Instrumental Pop,Instrumental Rock,Ethnic,Gothic,Darkwave,Techno-Industrial,Electronic,Pop-Folk
Eurodance,Dream,Southern Rock,Comedy,Cult,Gangsta,Top 40,Christian Rap,Pop/Funk,Jungle,Native American,Cabaret,New Wave
Psychedelic,Rave,Showtunes,Trailer,Lo-Fi,Tribal,Acid Punk,Acid Jazz,Polka,Retro,Musical,Rock & Roll,Hard Rock,Folk
Folk-Rock,National Folk,Swing,Fast Fusion,Bebop,Latin,Revival,Celtic,Bluegrass,Avantgarde,Gothic Rock,Progressive Rock
Psychedelic Rock,Symphonic Rock,Slow Rock,Big Band,Chorus,Easy Listening,Acoustic,Humour,Speech,Chanson,Opera
Chamber Music,Sonata,Symphony,Booty Bass,Primus,Porn Groove,Satire,Slow Jam,Club,Tango,Samba,Folklore,Ballad
Power Ballad,Rhythmic Soul,Freestyle,Duet,Punk Rock,Drum Solo,A Cappella,Euro-House,Dance Hall,Goa,Drum & Bass
Club-House,Hardcore Techno,Terror,Indie,BritPop,Afro-Punk,Polsk Punk,Beat,Christian Gangsta Rap,Heavy Metal,Black Metal
Crossover,Contemporary Christian,Christian Rock,Merengue,Salsa,Thrash Metal,Anime,Jpop,Synthpop,Abstract,Art Rock
Baroque,Bhangra,Big Beat,Breakbeat,Chillout,Downtempo,Dub,EBM,Eclectic,Electro,Electroclash,Emo,Experimental,Garage
Global,IDM,Illbient,Industro-Goth,Jam Band,Krautrock,Leftfield,Lounge,Math Rock,New Romantic,Nu-Breakz,Post-Punk
Post-Rock,Psytrance,Shoegaze,Space Rock,Trop Rock,World Music,Neoclassical,Audiobook,Audio Theatre,Neue Deutsche Welle
Podcast,Indie Rock,G-Funk,Dubstep,Garage Rock,Psybient`.split(/[,\n]/);

function genreOf(reference: string): string | undefined {
  if (/^\d+$/.test(reference)) return NUMBERED[Number(reference)];
  return reference === 'RX' ? 'Remix' : reference === 'CR' ? 'Cover' : undefined;
}

/** A value is a bare reference (`17`), or any number of them in brackets and then free text: `(17)(RX)Live`. */
function namesIn(value: string): string[] {
  const bare = genreOf(value);
  if (bare) return [bare];
  const names: string[] = [];
  let textStart = 0;
  for (const [whole, reference] of value.matchAll(/\((\w+)\)/gy)) {
    const name = genreOf(reference);
    if (!name) break;
    names.push(name);
    textStart += whole.length;
  }
  return [...names, value.slice(textStart).replace(/^\(\(/, '(')];
}

export const genresIn = (values: string[]): string[] => [...new Set(values.flatMap(namesIn))].filter(Boolean);
export const readGenre = (values: string[]): string => genresIn(values).join(VALUE_SEPARATOR);

/** A doubled bracket marks text that would pass for a reference. */
export const escapeGenre = (genre: string): string =>
  genre.startsWith('(') && readGenre([genre]) !== genre ? `(${genre}` : genre;

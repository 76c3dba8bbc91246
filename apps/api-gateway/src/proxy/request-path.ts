/** What RFC 3986 allows in a path, less the semicolon, which some servers cut a segment at. */
const RAW_PATH = /^(\/([\w\-.~!$&'()*+,=:@]|%[0-9a-f]{2})*)+$/i;
/** Once decoded: anything that a server might take for structure, or decode a second time. */
const STRUCTURE = /[/\\;?#\p{Cc}]|%[0-9a-f]{2}|^[.\s]+$/iu;

/**
 * A path's decoded segments, or nothing if servers could disagree on what it names. Such a path is
 * refused and never tidied: the upstream receives the very path that was authorised.
 */
export function segmentsOf(rawPath: string): string[] | undefined {
  if (!RAW_PATH.test(rawPath) || rawPath.includes('//')) return undefined;
  try {
    // A trailing slash names the same route.
    const segments = rawPath.split('/').filter(Boolean).map(decodeURIComponent);
    return segments.some((segment) => STRUCTURE.test(segment.normalize('NFKC')))
      ? undefined
      : segments;
  } catch {
    return undefined;
  }
}

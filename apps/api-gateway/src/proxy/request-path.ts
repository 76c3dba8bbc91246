/** What RFC 3986 allows in a path, less the semicolon, which some servers cut a segment at. */
const RAW_PATH = /^(\/([\w\-.~!$&'()*+,=:@]|%[0-9a-f]{2})*)+$/i;
/** Never in need of encoding. Some servers match routes before they decode, and some after. */
const DISGUISED = /%(2[de]|3\d|[46][1-9a-f]|[57][0-9a]|5f)/i;
/** Once decoded: anything that a server might take for structure, or decode a second time. */
const STRUCTURE = /[/\\;?#\p{Cc}]|%u?[0-9a-f]{2}|^[.\s]+$/iu;

/**
 * A path's decoded segments, or nothing if servers could disagree on what it names. Such a path is
 * refused and never tidied: the upstream receives the very path that was authorised.
 */
export function segmentsOf(rawPath: string): string[] | undefined {
  if (!RAW_PATH.test(rawPath) || rawPath.includes('//') || DISGUISED.test(rawPath))
    return undefined;
  try {
    // A trailing slash leaves an empty last segment.
    const segments = rawPath.split('/').slice(1).map(decodeURIComponent);
    return segments.some((segment) => STRUCTURE.test(segment.normalize('NFKC')))
      ? undefined
      : segments;
  } catch {
    return undefined;
  }
}

#define WIDE
type role T nominal

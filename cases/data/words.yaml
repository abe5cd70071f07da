# The words by which the columns of an unknown weather file are told. Each is a regular expression, for a name in
# lower case, without accents, and with its words apart.
not_a_mean: &not_a_mean 'max|minim|(?<!\d )\bmin\b|\b([ta]|rh)min|\bstd|\bsd\b|stdev|deviation|sigma|previous|flag|\bqc\b|quality|\bhi(gh|ghest)?\b|\blo(w|west)?\b|\bt ?m[xn]\b|\d ?[ap]m\b|source|uncert|attribute|range'
not_the_air: &not_the_air 'dew|orvalho|taupunkt|rocio|rosee|soil|boden|suelo|\bsol[oe]?\b|panel|^ptemp|wet|\bsea\b|water|surface|skin|(?<!above )ground|grass|logger|cr\d|batt|internal|indoor|inside|^in\b|\bin$|apparent|feels|chill|index|leaf|\bcm\d|chp|\d ?(cm|in)\b|tdr|stamp|^tempo\b'
wind: &wind 'wind|wnd|spd|speed|^ws|^wdsp|^ff$|^fh$|^sknt$|^sped$|vent|viento|veloci|vitesse'
direction: &direction 'dir|^wd(?!sp)|^dd$|drct|richtung|richting|wind from|wind deg'
component: &component 'eastward|northward|zonal|meridional|component|^[uv]\b|^[uv] ?\d|\b[uv]$'
# What a quantity's name holds; what it must not; and which of several is preferred.
quantities:
  temperature:
    holds: ['temp|tmp|^t( ?\d[\d.]* ?m)?$|^t ?(air|avg|mean|med)|^ta\b|^tt\b|^air ?t|dry ?bulb']
    not: [*not_a_mean, *not_the_air]
    prefer: ['air|amb|dry|out|\bar\b|luft', 'avg|mean|average|media']
  minimum:
    holds: ['(?=.*(temp|^t|air t))(?=.*(min|\blow?\b))|^tn$|^(daily )?(low|minimum)$']
    not: [*not_the_air, 'flag|\bqc\b|quality|time|\bt ?m[xn]\b|hora|attribute|source']
    prefer: ['air|amb|dry|out']
  maximum:
    holds: ['(?=.*(temp|^t|air t))(?=.*(max|\bhi(gh)?\b))|^tx$|^(daily )?(high|maximum)$']
    not: [*not_the_air, 'flag|\bqc\b|quality|time|\bt ?m[xn]\b|hora|attribute|source']
    prefer: ['air|amb|dry|out']
  speed:
    holds: [*wind]
    not: [*not_a_mean, *direction, *component, 'gust|peak|rajada|racha|rafale|boe|chill|run\b|event|vertical|samp|\btx\b|vector|res(ultant)?\b']
    prefer: ['avg|mean|average|media']
  direction: {holds: [*direction], not: [*not_a_mean, 'dire[ck]t(?!ion)|gust|peak|sw |solar|^(?!.*dir).*speed'], prefer: ['avg|mean|average|media']}
  eastward: {holds: ['eastward|zonal|^u( ?\d+ ?m?)?( wind| comp|$)|\bu component|wind u$'], not: [*not_a_mean, 'gust|current|stress']}
  northward: {holds: ['northward|meridional|^v( ?\d+ ?m?)?( wind| comp|$)|\bv component|wind v$'], not: [*not_a_mean, 'gust|current|stress']}
  dew_point: {holds: ['dew|orvalho|taupunkt|rocio|rosee|^td$|^dwp'], not: [*not_a_mean, 'indoor|inside|^in\b'], prefer: ['avg|mean|average']}
  humidity: {holds: ['hum\b|humid|^rh|umidade|humedad|feuchte|^relh'], not: [*not_a_mean, 'specific|precip|absolute|soil|indoor|inside|^in\b'], prefer: ['avg|mean|average|out']}
  cloud_cover: {holds: ['cloud ?(cover|amount|amt)|sky cover|bedeckung'], not: ['low|mid|high|opaque|\d ?[ap]m\b']}
  deviation: {holds: ['^(?=.*(wind|wnd|spd|speed|^ws))(?=.*(std|\bsd\b|deviation|sigma))|^(sigma|std|deviation)$'], not: [*direction]}
  turbulent_energy: {holds: ['^tke\b|turbulent (kinetic )?energy'], not: [*not_a_mean]}
# By the kind of quantity and the unit's name: how it is spelt, and what pint calls it.
units:
  temperature:
    °C: ['(°|deg\w*|grad\w*|o)? ?(c|cel[sc]ius|centigrade)', degC]
    °F: ['(°|deg\w*|grad\w*|o)? ?(f|fahrenheit)', degF]
    K: ['(°|deg\w*)? ?(k|kelvin)', K]
  speed:
    m/s: ['(m|met(er|re)s?) ?(/|per) ?s(ec\w*)?|m[ .]?s(\*\*|\^)?[ −]?1?|mps', m/s]
    km/h: ['km ?[/ ]?hr?( 1)?|kph|kmph', km/h]
    mph: ['mph|mp/h|mi(les)? ?(/|per) ?h\w*', mph]
    knots: ['kts?|kn|knots?|sknt', knot]
    ft/s: ['ft/s', ft/s]
  direction:
    tens: ['10s deg\w*|tens( of deg\w*)?', 10 * deg]
    radians: ['rad\w*', rad]
    degrees: ['°|deg\w*|gr|grad', deg]
  cloud_cover:
    eighths: ['o[ck]t\w+|eighths', 0.125 * count]
    tenths: [tenths, 0.1 * count]
    '%': ['%', percent]
own_units: {temperature: degC, speed: m/s, direction: deg, cloud_cover: ''}
# What each kind can be, in SI units and °C.
possible: {temperature: [-90, 60], dew_point: [-90, 40], speed: [0, 75], deviation: [0, 30], direction: [0, 360], humidity: [0, 110],
           cloud_cover: [0, 1], turbulent_energy: [0, 300], minimum: [-90, 60], maximum: [-90, 60],
           eastward: [-75, 75], northward: [-75, 75]}
missing: [-99, -99.9, -99.99, -999, -999.9, 999, 999.9, -9999, 9999, -6999, 6999, -7999, 7999, -32768]
# Where no unit is stated: the first unit for which each of these percentiles of the values lies in its range.
told_by_values:
  temperature:
    - ['K, by its values', {0.5: [200, 330], 99.5: [200, 330]}]
    - ['°C, by its values', {99.5: [-.inf, 25]}]
    - ['°C, by its values', {0.5: [-.inf, 5], 50: [-.inf, 20], 99.5: [-.inf, 40]}]
  humidity: &share [[fraction, {99.5: [-.inf, 1.051]}], ['%', {99.5: [10, .inf]}]]
  cloud_cover: *share
  direction: [[degrees, {}]]
  turbulent_energy: [[m²/s², {}]]
# What pint calls the units that people type: looked up as typed, and then in lower case.
unit_names: {c: degC, °c: degC, degc: degC, celsius: degC, f: degF, °f: degF, degf: degF, fahrenheit: degF, k: K, °: deg,
             kw: kW, kn: kN, cfm: ft^3/min, lb: lbf, lbs: lbf, mins: min, hrs: h, secs: s, kph: km/h, rev: turn,
             cv: metric_horsepower, Nm: N*m, NM: N*m, kNm: kN*m, N: N, W: W, MW: MW}
station_facts: {lat: latitude, lon: longitude, long: longitude, time zone: hours, utc_offset_seconds: utc offset seconds}
standard_times: {EST: '-05', CST: '-06', MST: '-07', PST: '-08', CET: '+01'}
# Forms of a date's parts, for strptime: those that leave no doubt, and then those of each order.
date_forms:
  any: ['%Y %m %d', '%Y %j', '%d %b %Y', '%b %d %Y', '%Y %b %d', '%d %b %y', '%b %d %y']
  dmy: ['%d %m %Y', '%d %m %y']
  mdy: ['%m %d %Y', '%m %d %y']
  ymd: ['%y %m %d']
# How cells and titles are spelt, as they stand in the file. <month> stands for the pattern of that name.
spellings:
  month: '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)'
  missing: '(?i)|-+|\.|\?|nan|n/?a|null|none|missing|[+-]?inf|m|#[A-Z/0]+[!?]?'
  value: '(?i)[''="]*[+-]?[.,]?\d[\d.,:/ ''TZ+-]*(?:e[+-]?\d+)? ?(?:[ap]\.?m\.?|utc|gmt|[a-z°%/]{1,4})?"?|(?:\w+,? )?(?:\d+\w*[ .-]+<month>[a-z]*|<month>[a-z]*\.? \d+).*\d.*'
  number_and_unit: '(?i)([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) ?([a-z°%/ ]*)'
  comment: '\s*(#(?![A-Z/0]+[!?]?$)|//)'  # but not a spreadsheet's #VALUE! or #N/A
  title: '(?i)TOA5'  # of a first line that is as wide as a header
  unit_in_brackets: '(.*?)\s*[(\[（]([^()\[\]]*)[)\]）]'
  unit_at_the_end: '(?i)(.*?)(?:[ _/]|, *)(m|cm|mm|km|ft|feet|(?:°|deg_?)?[cfk]|deg|rad|kw|w|mw|mph|m/s|km/h|n/m)'
  unit_cell: '(?i)[(\[].*[)\]]|.{0,8}[°/%].{0,10}|deg\w* ?[cf]?|grad ?c?|cel[sc]ius|fahrenheit|kelvin|knots?|feet|metres|meters|[cfkmvw-]|[cmk]m|ft|[hk]pa|mb(?:ar)?|kw|kts?|mph|kph|rad|ts|rn'
  height: '(\d+(?:\.\d+)?) ?(m|meters?|metres?|ft|feet)\b(?!/)'
  coordinate: '(?i)(latitude|longitude)(?: \(.*?\))?[ \t:=;]+([NSEW]?) ?(-?\d+[.,]?\d*)°? ?([NSEW]\b)?'
  date: '(?i)\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}|^\d{8}[T :]\d|\d.*<month>|^[a-z]{3,9}\.?,? .*\d{4}'
  # The three of 20240420; or each number, but for the 0 of 2024.0; or a month.
  date_part: '^\d{4}(?=\d{4}$)|(?<=^\d{4})\d\d(?=\d\d$)|(?!(?<=\.)0(?:-|$))\d+|<month>'
  iso_stamp: '\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?'
  usual_stamp: '([\d./-]{10}[T ])\d\d:\d\d'
  # 20240420T0300, or any date before a clock such as 3:00, 3h00 or 3 am.
  date_then_clock: '(?:(\d{8})[T :]?(?=\d\d(?:\d\d){0,2}Z?$)|(.*?)[T ,_]*(?=(?<![\d+])\d{1,2}[:h]\d\d|\b\d{1,2} ?[AaPp][Mm]))(.*)'
  # Hour, minute, second, a or p, UTC, and the offset's sign, hours and minutes.
  clock: '(?i)(\d{1,2})(?:[:h]?(\d\d))?(?::?(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m?\.?)? ?(z|utc|gmt)? ?(?:([+-])(\d{1,2}):?(\d\d)?)?'
  offset: '(?i)(?:utc|gmt|ut)? ?([+-])(\d{1,2})(?::?(\d\d))?'
  zoned_moment: '(\d{4})-(\d\d?)-(\d\d?)[T ]+(\d\d?):(\d\d)(?::(\d\d))? *(.+)'
  quoted_coordinate: '(?<=[\[,])\s*"(-?\d+(?:\.\d+)?)"(?=\s*[,\]])'  # in GeoJSON, which GDAL would drop
  names_other_files: '(?i)OGRVRTDataSource|<!ENTITY|"type"\s*:\s*"(link|url|gdal_streamed_alg)"'  # GDAL would follow these
  utc: '(?i)(?<![a-z])(?:utc|gmt|ut)(?![a-z])(?: ?[+-][01]?\d(?::?[0-5]\d)?)?'
  zone_in_a_title: '(?i)(?:\bin|zone\W*) ?((?:utc|gmt)\S*)'
# Columns that give the time: one of whole stamps, or one for each part.
stamp: 'date|time|datum|^data\b|fecha|yyyymmdd|^dt$|^ts$|zeit|^valid|epoch|unix|elapsed|^t$'
time_parts:
  year: 'year|yr|yyyy|yy|jahr|ano|annee'
  month: 'month|mo|mm|mon|monat|mes|mois'
  day: 'day|dy|dd|tag|dia|jour'
  doy: 'doy|day of year|julian day|jday'
  hour: '(hour|hr|hh|hhmm|stunde|hora|heure|uur|time|[ecmp][sd]t|utc|lst)( ?\(?utc\)?| ?\(.*\))?'
  minute: 'minute|min|mi|mn'
not_the_clock: 'max|min\b|minim|gust|racha|rise|set\b|\bhi|\blow'
shares_units_with: {dew_point: temperature, minimum: temperature, maximum: temperature, deviation: speed, eastward: speed, northward: speed}

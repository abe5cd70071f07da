# The words by which the columns of an unknown weather file are told. Each is a regular expression, for a name in
# lower case, without accents, and with its words apart.
not_a_mean: &not_a_mean 'max|minim|(?<!\d )\bmin\b|\b[ta]min|\bstd|\bsd\b|stdev|deviation|sigma|previous|flag|\bqc\b|quality|\bhi(gh|ghest)?\b|\blo(w|west)?\b|\bt ?m[xn]\b|\d ?[ap]m\b|source|uncert|attribute|range'
not_the_air: &not_the_air 'dew|orvalho|taupunkt|rocio|rosee|soil|boden|suelo|\bsol[oe]?\b|panel|^ptemp|wet|\bsea\b|water|surface|skin|(?<!above )ground|grass|logger|cr\d|batt|internal|indoor|inside|^in\b|\bin$|apparent|feels|chill|index|leaf|\bcm\d|chp|\d ?(cm|in)\b|tdr|stamp|^tempo\b'
wind: &wind 'wind|wnd|spd|speed|^ws|^ff$|^fh$|^sknt$|^sped$|vent|viento|veloci|vitesse'
direction: &direction 'dir|^wd|^dd$|drct|richtung|richting|wind from|wind deg'
component: &component 'eastward|northward|zonal|meridional|component|^[uv]\b|^[uv] ?\d|\b[uv]$'
# What a quantity's name holds; what it must not; and which of several is preferred.
quantities:
  temperature:
    holds: ['temp|tmp|^t( ?\d[\d.]* ?m)?$|^t ?(air|avg|mean|med)|^ta\b|^tt\b|^air ?t|dry ?bulb']
    not: [*not_a_mean, *not_the_air]
    prefer: ['air|amb|dry|out|\bar\b|luft', 'avg|mean|average|media']
  minimum:
    holds: ['(?=.*(temp|^t|air t))(?=.*(min|\blow?\b))|^tn$']
    not: [*not_the_air, 'flag|\bqc\b|quality|time|\bt ?m[xn]\b|hora|attribute|source']
    prefer: ['air|amb|dry|out']
  speed:
    holds: [*wind]
    not: [*not_a_mean, *direction, *component, 'gust|peak|rajada|racha|rafale|boe|chill|run\b|event|vertical|samp|\btx\b|vector|res(ultant)?\b']
    prefer: ['avg|mean|average|media']
  direction: {holds: [*direction], not: [*not_a_mean, 'dire[ck]t(?!ion)|gust|peak|sw |solar'], prefer: ['avg|mean|average|media']}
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
# What each kind can be, in SI units and °C.
possible: {temperature: [-90, 60], dew_point: [-90, 40], speed: [0, 75], deviation: [0, 30], direction: [0, 360], humidity: [0, 110],
           cloud_cover: [0, 1], turbulent_energy: [0, 300], minimum: [-90, 60], eastward: [-75, 75], northward: [-75, 75]}
missing: [-99, -99.9, -99.99, -999, -999.9, 999, 999.9, -9999, 9999, -6999, 6999, -7999, 7999, -32768]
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
shares_units_with: {dew_point: temperature, minimum: temperature, deviation: speed, eastward: speed, northward: speed}

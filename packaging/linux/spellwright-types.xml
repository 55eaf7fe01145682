<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/vnd.recordare.musicxml+xml">
    <comment>MusicXML score</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.musicxml"/>
  </mime-type>
  <mime-type type="application/vnd.recordare.musicxml">
    <comment>Compressed MusicXML score</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.mxl"/>
  </mime-type>
  <mime-type type="application/x-musescore">
    <comment>MuseScore file</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.mscz"/>
  </mime-type>
  <mime-type type="application/x-musescore+xml">
    <comment>Uncompressed MuseScore file</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.mscx"/>
  </mime-type>
  <mime-type type="text/vnd.abc">
    <comment>ABC tune</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.abc"/>
  </mime-type>
  <mime-type type="text/x-humdrum">
    <comment>Humdrum score</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.krn"/>
  </mime-type>
  <mime-type type="application/x-mei+xml">
    <comment>MEI score</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.mei"/>
  </mime-type>
</mime-info>

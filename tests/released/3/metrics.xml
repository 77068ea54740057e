<?xml version="1.0" encoding="UTF-8"?>
<solution xmlns="http://sndlib.zib.de/solution" version="1.0">
 <linkConfigurations>
  <linkConfiguration linkId="Rio">
   <installedModule>
    <capacity>10</capacity>
    <installCount>1</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L2">
   <installedModule>
    <capacity>10</capacity>
    <installCount>1</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L3">
   <installedModule>
    <capacity>10</capacity>
    <installCount>1</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L4">
   <installedModule>
    <capacity>10</capacity>
    <installCount>1</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L5">
   <installedModule>
    <capacity>10</capacity>
    <installCount>1</installCount>
   </installedModule>
  </linkConfiguration>
 </linkConfigurations>
 <linkMetrics>
  <linkMetric linkId="Rio">
   <metric>20</metric>
   <reverseMetric>10</reverseMetric>
  </linkMetric>
  <linkMetric linkId="L2">
   <metric>10</metric>
   <reverseMetric>15</reverseMetric>
  </linkMetric>
  <linkMetric linkId="L3">
   <metric>10</metric>
   <reverseMetric>10</reverseMetric>
  </linkMetric>
  <linkMetric linkId="L4">
   <metric>20</metric>
   <reverseMetric>20</reverseMetric>
  </linkMetric>
  <linkMetric linkId="L5">
   <metric>30</metric>
   <reverseMetric>30</reverseMetric>
  </linkMetric>
 </linkMetrics>
</solution>

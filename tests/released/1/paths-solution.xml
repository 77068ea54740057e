<?xml version="1.0" encoding="UTF-8"?>
<solution xmlns="http://sndlib.zib.de/solution" version="1.0">
 <linkConfigurations>
  <linkConfiguration linkId="L0">
   <installedModule>
    <capacity>19.712</capacity>
    <installCount>1</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L1">
   <installedModule>
    <capacity>7.966</capacity>
    <installCount>2</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L2">
   <installedModule>
    <capacity>5.462</capacity>
    <installCount>1</installCount>
   </installedModule>
   <installedModule>
    <capacity>7.32</capacity>
    <installCount>1</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L3">
   <installedModule>
    <capacity>13.099</capacity>
    <installCount>1</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L4">
  </linkConfiguration>
 </linkConfigurations>
 <demandRoutings state="NOS">
  <demandRouting demandId="D0">
   <flowPath>
    <flowPathValue>3</flowPathValue>
    <routingPath>
     <linkId>L3</linkId>
     <linkId>L0</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
  <demandRouting demandId="D1">
   <flowPath>
    <flowPathValue>8</flowPathValue>
    <routingPath>
     <linkId>L1</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
 </demandRoutings>
 <demandRoutings state="DEFAULT_BACKUP">
  <demandRouting demandId="D0">
   <flowPath>
    <flowPathValue>3</flowPathValue>
    <routingPath>
     <linkId>L2</linkId>
     <linkId>L1</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
  <demandRouting demandId="D1">
   <flowPath>
    <flowPathValue>8</flowPathValue>
    <routingPath>
     <linkId>L2</linkId>
     <linkId>L3</linkId>
     <linkId>L0</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
 </demandRoutings>
</solution>

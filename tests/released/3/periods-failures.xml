<?xml version="1.0" encoding="UTF-8"?>
<solution xmlns="http://sndlib.zib.de/solution" version="1.0">
 <linkConfigurations>
  <linkConfiguration linkId="Rio">
   <installedModule>
    <capacity>10</capacity>
    <installCount>2</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L2">
   <installedModule>
    <capacity>5</capacity>
    <installCount>1</installCount>
   </installedModule>
   <installedModule>
    <capacity>10</capacity>
    <installCount>1</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L3">
   <installedModule>
    <capacity>10</capacity>
    <installCount>2</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L4">
   <installedModule>
    <capacity>10</capacity>
    <installCount>2</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L5">
   <installedModule>
    <capacity>10</capacity>
    <installCount>2</installCount>
   </installedModule>
  </linkConfiguration>
 </linkConfigurations>
 <demandRoutings state="NOS">
  <demandRouting demandId="Malaga_Vigo">
   <flowPath>
    <flowPathValue>1</flowPathValue>
    <routingPath>
     <linkId>Rio</linkId>
     <linkId>L2</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
  <demandRouting demandId="Leon_Porto">
   <flowPath>
    <flowPathValue>14</flowPathValue>
    <routingPath>
     <linkId>L5</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
 </demandRoutings>
 <demandRoutings state="Rio">
  <demandRouting demandId="Malaga_Vigo">
   <flowPath>
    <flowPathValue>1</flowPathValue>
    <routingPath>
     <linkId>L4</linkId>
     <linkId>L3</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
 </demandRoutings>
 <demandRoutings state="L2">
  <demandRouting demandId="Malaga_Vigo">
   <flowPath>
    <flowPathValue>1</flowPathValue>
    <routingPath>
     <linkId>L4</linkId>
     <linkId>L3</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
 </demandRoutings>
 <demandRoutings state="L5">
  <demandRouting demandId="Leon_Porto">
   <flowPath>
    <flowPathValue>14</flowPathValue>
    <routingPath>
     <linkId>L2</linkId>
     <linkId>L3</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
 </demandRoutings>
 <demandRoutings state="node:Leon">
  <demandRouting demandId="Malaga_Vigo">
   <flowPath>
    <flowPathValue>1</flowPathValue>
    <routingPath>
     <linkId>L4</linkId>
     <linkId>L3</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
 </demandRoutings>
 <demandRoutings state="group:old_bridge">
  <demandRouting demandId="Leon_Porto">
   <flowPath>
    <flowPathValue>14</flowPathValue>
    <routingPath>
     <linkId>Rio</linkId>
     <linkId>L4</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
 </demandRoutings>
</solution>
